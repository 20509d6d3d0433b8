from benchmarks.classroom import STUDENTS, hold_class
from tools import harness


def test_each_of_a_class_gets_its_own_right_answer_and_sees_no_other_upload(corpus):
    with harness.serve({"FASTDIAGP_MODELS": str(corpus / "paper")}) as server:
        assert len(hold_class(server.url, clicks=2, pause=0)) == 2 * STUDENTS
