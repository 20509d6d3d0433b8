"""The breadth-first look-ahead: workers run the next checks level by level, on both answers alike.

It makes no guess. With 3 workers it covers two questions for sure, with 7 three, with 15 four.
"""

from diagnosis.algorithms.algorithm import Question
from diagnosis.algorithms.lookahead import Planner
from diagnosis.algorithms.lookup import Entry


class BreadthFirst(Planner):
    name = "breadth-first"
    title = "Breadth-first"
    about = "goes level by level, on both answers alike, and plans again after each answer"
    which = "nearest"

    def odds(self, question: Question, entry: Entry, now: float) -> float:
        return 0.5
