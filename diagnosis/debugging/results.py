"""What debugging a model gives."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from diagnosis.debugging.changes import Drop, repaired
from diagnosis.debugging.suite import ModelTest, Suite
from diagnosis.errors import StoppedError
from diagnosis.model import FeatureModel, Rule
from diagnosis.model.reasons import Clause, Reason, clauses_of, reason_from
from diagnosis.model.wording import OURS, listing
from diagnosis.tracing import Trace

_IN_A_SENTENCE = 4


def reason_against(rules: Sequence[Rule], tests: Sequence[ModelTest] = ()) -> Reason:
    """A long chain of rules is only counted in the sentence, and unfolds as steps."""
    clauses = [Clause("", f'{OURS}test {test.number} says "{test}"') for test in tests]
    clauses += clauses_of("", rules)
    chain = [Clause("", f"{OURS}this follows from a chain of {len(clauses):,} rules")]
    return reason_from(clauses, gist=chain if len(clauses) > _IN_A_SENTENCE else (), rules=rules)


@dataclass(frozen=True)
class Failure:
    """Why a test fails.

    The `rules` and the other `tests` rule it out together, and each of them is needed for that.
    If the test is `impossible`, the rules are among those that no repair may drop. For a `never`
    test that can be mended, `product` names the features of a product that has what it forbids.
    """

    test: ModelTest
    rules: tuple[Rule, ...] = ()
    tests: tuple[ModelTest, ...] = ()
    product: tuple[str, ...] = ()
    impossible: bool = False

    @property
    def reason(self) -> Reason:
        if self.test.never and not self.impossible:
            features = listing(self.product, longest=12) or "no feature"
            return Reason(f"No rule forbids it. One such product has {features}.")
        if not self.rules and not self.tests:
            never = self.test.never
            return Reason("It would leave no product." if never else "It contradicts itself.")
        return reason_against(self.rules, self.tests)

    def __str__(self) -> str:
        reason = self.reason
        return " ".join(reason.steps) or reason.sentence


@dataclass(frozen=True, repr=False)
class Repair:
    """A model's failing tests and its preferred repair. Tests are given by number, from 1.

    `impossible` are those of the `failing` tests that no repair can make pass. All the others pass
    once the rules in `drops` are dropped and the constraints of the `never` tests in `added` are
    added. `void` says that the model has no product. `seconds` leaves out the `reasons`.

    If `stopped` names a reason, the failing tests are known but the repair is not.
    """

    original: FeatureModel
    suite: Suite
    void: bool
    failing: tuple[int, ...]
    impossible: tuple[int, ...] = ()
    drops: tuple[Drop, ...] = ()
    added: tuple[int, ...] = ()
    reasons: dict[int, Failure] = field(default_factory=dict)
    checks: int = 0
    seconds: float = 0.0
    algorithm: str = ""
    stopped: str = ""
    trace: Trace | None = None

    def __repr__(self) -> str:
        return f"<Repair: {len(self.failing)} of {len(self.tests)} tests fail, {self.diagnosis}>"

    @property
    def tests(self) -> tuple[ModelTest, ...]:
        return self.suite.tests

    def test(self, number: int) -> ModelTest:
        return self.tests[number - 1]

    @property
    def listed(self) -> tuple[int, ...]:
        """The failing tests to show. Without a product, it is no news that a feature is dead."""
        if self.void and self.suite.by_default:
            return tuple(sorted({1, *self.impossible}))
        return self.failing

    @property
    def diagnosis(self) -> tuple[Rule, ...]:
        """The preferred minimal set of rules to drop, in the model's order."""
        return tuple(drop.rule for drop in self.drops)

    @cached_property
    def model(self) -> FeatureModel:
        """The repaired model."""
        if self.stopped:
            raise StoppedError(self.stopped)
        return repaired(self.original, self.drops, self.suite, list(map(self.test, self.added)))
