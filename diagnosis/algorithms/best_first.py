"""The best-first look-ahead: workers run the checks that are likeliest to be asked for.

It is our own, not the paper's. The algorithm guesses each answer from the size of the check, and
this look-ahead corrects the guess by how long the run's checks have taken.
"""

from diagnosis.algorithms.algorithm import Question
from diagnosis.algorithms.lookahead import Planner, QuestionAt
from diagnosis.algorithms.lookup import Entry, LookUpTable

_SURE = 0.95


class BestFirst(Planner):
    name = "best-first"
    title = "Best-first"
    about = "takes the likeliest checks, and plans again after each answer"
    which = "likeliest"

    def __init__(self, table: LookUpTable, max_gcc: int, question_at: QuestionAt) -> None:
        super().__init__(table, max_gcc, question_at)
        self._seconds = {True: 0.0, False: 0.0}
        self._counts = {True: 0, False: 0}
        self._means = [0.0, 0.0]

    def answered(self, entry: Entry) -> bool:
        if entry.outcome is not None and entry.started is not None and entry.ended is not None:
            self._seconds[entry.outcome] += entry.ended - entry.started
            self._counts[entry.outcome] += 1
            self._means = [self._seconds[key] / max(1, self._counts[key]) for key in (True, False)]
        return True

    def odds(self, question: Question, entry: Entry, now: float) -> float:
        """Inconsistent checks usually end far sooner. So one that outlasts them is nearly sure to
        be consistent, and one that is still open when its turn comes is so the more often."""
        slow, quick = self._means
        odds = question.chance
        if slow and quick:
            odds = odds * slow / (odds * slow + (1 - odds) * quick)
        elif quick and entry.started and now - entry.started > 2 * quick:
            return _SURE
        return min(_SURE, max(1 - _SURE, odds))
