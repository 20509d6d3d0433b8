import json
import socket

import pytest

from diagnosis import read_trace, write_uvl
from diagnosis.bench.results import read_runs, summarise
from diagnosis.cli import main
from diagnosis.paths import MODELS
from diagnosis.solving import available_cores
from tests.oracles import pigeons

EXAMPLE = MODELS / "examples/smartwatch.csv"
ANSWER = [{"feature": "Analog", "selected": True}, {"feature": "GPS", "selected": False}]


@pytest.fixture
def run(capsys):
    def command(*arguments, status=0):
        assert main([*map(str, arguments)]) == status
        return capsys.readouterr()

    return command


def test_diagnose(run, tmp_path):
    assert "Compass requires GPS" in run("diagnose", "smartwatch", EXAMPLE).out
    flags = "--json", "--alternatives", 9, "--trace", tmp_path / "t", "--lookahead", "paper"
    answer = json.loads(run("diagnose", "smartwatch", EXAMPLE, *flags, "--max-gcc", 10).out)
    assert list(answer) == [
        "consistent",
        "diagnosis",
        "checks",
        "seconds",
        "algorithm",
        "alternatives",
    ]
    assert (answer["consistent"], answer["diagnosis"], answer["checks"]) == (False, ANSWER, 5)
    assert (len(answer["alternatives"]), answer["alternatives"][0]) == (4, ANSWER)
    assert len(read_trace((tmp_path / "t").read_bytes()).checks) == 10


def test_lookahead(run):
    nodes = json.loads(run("lookahead", "smartwatch", EXAMPLE, "--max-gcc", 10, "--json").out)[
        "nodes"
    ]
    assert (len(nodes), [node["id"] for node in nodes if not node["new"]]) == (11, ["1.2.1.1"])
    assert nodes[-2] == {"id": "1.2.2.2", "check": ANSWER[:1], "new": True}
    assert "1.2.2.1  {Cellular, Compass}  (case 1.1)" in run("lookahead", "smartwatch", EXAMPLE).out


def test_info_and_models(run):
    info = json.loads(run("info", "pc", "--json").out)
    assert (info["format"], info["dead"], info["core"][0]) == ("UVL", ["Floppy drive"], "PC")
    assert "Core features (3): Smartwatch, Connector and Screen" in run("info", "smartwatch").out
    assert "linux-2.6.33: " in run("models").out


def test_unknown_features(run, tmp_path):
    (tmp_path / "w.csv").write_text("Cellular,true\nAnalogue,true\n")
    refused = run("diagnose", "smartwatch", tmp_path / "w.csv", status=2)
    assert (refused.out, refused.err.count("\n")) == ("", 1)
    assert all(part in refused.err for part in ("w.csv, line 2", '"Analog"', "--ignore-unknown"))
    skipped = run("diagnose", "smartwatch", tmp_path / "w.csv", "--ignore-unknown", "--json")
    assert json.loads(skipped.out)["consistent"]
    assert "Analogue" in skipped.err


def test_bad_input_is_one_message_and_status_2(run, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        for arguments in (
            ("diagnose", "nothing", EXAMPLE),
            ("diagnose", "smartwatch", tmp_path),
            ("diagnose", "smartwatch", EXAMPLE, "--workers", 999),
            ("diagnose", "smartwatch", EXAMPLE, "--trace", tmp_path / "no/folder"),
            ("info", tmp_path),
            ("bench", "smartwatch", "--authors"),
            ("app", "--port", taken.getsockname()[1]),
        ):
            output = run(*arguments, status=2)
            assert (output.out, output.err.count("\n")) == ("", 1)


def test_a_repair_is_never_printed_as_the_diagnosis(run, tmp_path):
    (tmp_path / "m.uvl").write_text(write_uvl(pigeons(14)))
    (tmp_path / "w").write_text("A\nHard\n")
    arguments = "diagnose", tmp_path / "m.uvl", tmp_path / "w", "--time-limit", 0.2
    text = run(*arguments, status=3).out
    assert "not yet minimal" in text
    assert "preferred" not in text
    answer = json.loads(run(*arguments, "--json", status=3).out)
    assert (answer["diagnosis"], answer["stopped"]) == (None, "time limit")
    assert {"feature": "Hard", "selected": True} in answer["repair"]


def test_every_command_says_what_is_not_enforced(run, tmp_path):
    (tmp_path / "m.uvl").write_text("features\n\tA {Price 3}\nconstraints\n\tA.Price < 2\n")
    (tmp_path / "w").write_text("A")
    for command in "diagnose", "lookahead", "info":
        files = [tmp_path / "m.uvl", tmp_path / "w"][: 1 if command == "info" else 2]
        assert (
            "Not enforced: Conditions on numbers and text: A.Price < 2" in run(command, *files).out
        )
        assert json.loads(run(command, *files, "--json").out)["not_enforced"]


def test_bench_keeps_measured_and_simulated_apart(run, tmp_path):
    output = run(
        "bench", "car", "--sizes", "1,4", "--each", 2, "--simulate", 48, "--csv", tmp_path / "b"
    )
    assert "100%" in output.err
    runs = read_runs((tmp_path / "b").read_bytes(), "b")
    assert {run.diagnosis_size for run in runs} == {1, 4}
    assert {run.workers for run in runs if run.kind == "simulated"} == {1, 48}
    summary = summarise(runs)
    assert list(summary[summary["workers"] == 1]["speedup"]) == [1] * 4
    assert list(summary["efficiency"] * summary["workers"]) == pytest.approx(
        list(summary["speedup"])
    )


def test_bench_refuses_more_workers_than_cores(run, monkeypatch):
    monkeypatch.setattr("diagnosis.bench.study.available_cores", lambda: min(2, available_cores()))
    assert "no measurement of 3 cores" in run("bench", "car", "--workers", 3, status=2).err


def test_bench_in_the_authors_setup(run, corpus, tmp_path):
    (tmp_path / "prod_1_1.cnf").write_bytes((corpus / "paper/prod_1_1.cnf").read_bytes())
    run("bench", corpus / "paper/linux.cnf", tmp_path, "--authors", "--csv", tmp_path / "b")
    assert {run.checks for run in read_runs((tmp_path / "b").read_bytes(), "b")} == {18}
