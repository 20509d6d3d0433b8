"""Builds every reason that a user reads: one short sentence, which unfolds as steps.

A reason is a chain of clauses. `reason_of` makes them from a conflict's requirements and rules,
and `kconfig.reasons` from the facts of a Kconfig tree. `reason_from` then words either chain:

>>> chain = [Clause("A", "needs B"), Clause("B", "needs C"), Clause("C", "off", lead="you want")]
>>> reason_from(chain).sentence
'A needs B, which needs C, which you want off.'
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from itertools import pairwise
from textwrap import shorten
from typing import Protocol

from diagnosis.model.parts import Requirement
from diagnosis.model.rules import Rule
from diagnosis.model.wording import OURS, counted, finish, listing

LONGEST_SENTENCE = 140
_RULES_IN_A_SENTENCE = 2
_CLAUSES_IN_A_SENTENCE = 4


@dataclass(frozen=True)
class Reason:
    """One short `sentence`, which unfolds as `steps`.

    `against` is the other side of the conflict, if any, and `rules` are the model's rules that
    take part. Unless `summary`, the sentence names the causes and the steps only add detail.
    """

    sentence: str
    steps: tuple[str, ...] = ()
    against: tuple[Requirement, ...] = ()
    rules: tuple[Rule, ...] = field(default=(), repr=False, compare=False)
    summary: bool = field(default=False, repr=False, compare=False)


class Place(Protocol):
    @property
    def file(self) -> str: ...
    @property
    def line(self) -> int: ...


@dataclass(frozen=True)
class Clause:
    """Such as "BT needs NET", or with a `lead` "you want BT off". `at` is where that is defined.

    An `aside` is left out after "which". A `plain` clause only states its subject's value. One
    without a `subject` is worded already, and is never merged with its neighbours.
    """

    subject: str
    words: str
    at: Place | None = None
    _: KW_ONLY
    lead: str = ""
    aside: str = ""
    plain: bool = False

    def text(self, subject: str | None = None) -> str:
        subject = self.subject if subject is None else subject
        aside = self.aside if subject else ""
        return " ".join(filter(None, (self.lead and OURS + self.lead, subject, aside, self.words)))


def reason_from(
    clauses: Sequence[Clause],
    against: Sequence[Requirement] = (),
    *,
    gist: Sequence[Clause] = (),
    rules: Sequence[Rule] = (),
) -> Reason:
    """The sentence has the `gist`, or else all clauses but the middle of a long chain.

    There are steps, one for each clause, if the sentence leaves out a clause or a place.
    """
    said = gist or clauses
    if len(said) > _CLAUSES_IN_A_SENTENCE:
        ending = finish(_joined(said[-2:]), opening=False)
        said = [Clause("", f"{said[0].text()}; in the end {ending}", said[0].at)]
    placed = any(clause.at for clause in clauses)
    unfolds = len(clauses) > 1 if placed else said is not clauses
    steps = tuple(sentence([clause]) for clause in clauses) if unfolds else ()
    return Reason(sentence(said), steps, tuple(against), tuple(rules), unfolds and not placed)


def sentence(clauses: Sequence[Clause]) -> str:
    """All of the clauses, and the place of the first."""
    at = clauses[0].at if clauses else None
    return finish(_joined(clauses), opening=True) + (f" ({at.file}:{at.line})." if at else ".")


def _joined(clauses: Sequence[Clause]) -> str:
    pieces = [clause.text() for clause in clauses[:1]]
    for count, (before, clause) in enumerate(pairwise(clauses), 2):
        last = ", and " if count == 2 else "; and "
        joint = last if count == len(clauses) and not clause.subject else "; "
        merged = _merged(before.words, clause) if clause.subject else None
        pieces.append((joint + clause.text() if merged is None else merged).replace(OURS, ""))
    return "".join(pieces)


def _merged(before: str, clause: Clause) -> str | None:
    """A shorter way to go on, if the words `before` have just named the clause's subject."""
    name, states_a_value = clause.subject, clause.lead or clause.plain
    one_of_several = re.search(rf"(?: or| and|\|\||&&) {re.escape(name)}$", before)
    if before.endswith(f" {name}") and not one_of_several:
        return f", which {clause.text('')}"
    if re.search(rf" {re.escape(name)} is \w+$", before) and states_a_value:
        return f", as {clause.lead} it" if clause.lead else ""
    if before.endswith(f" {name} off") and states_a_value:
        return f", but {clause.text('it')}"
    if clause.plain and re.search(rf" {re.escape(name)}(?:,| or | and |$)", before):
        return ""
    return None


def you_want(requirements: Iterable[Requirement]) -> str:
    """Such as "You want Compass but not Wifi". Empty without requirements."""
    requirements = list(requirements)
    wanted = listing([item.feature for item in requirements if item.selected])
    refused = listing([item.feature for item in requirements if not item.selected], "or")
    if wanted:
        return f"You want {wanted}" + (f" but not {refused}" if refused else "")
    return f"You don't want {refused}" if refused else ""


def clauses_of(causes: str, rules: Iterable[Rule]) -> list[Clause]:
    return [Clause("", words) for words in (causes, *(rule.phrase() for rule in rules)) if words]


class _Figures(Protocol):
    @property
    def sentence(self) -> str: ...


class Clash(Protocol):
    """What a reason needs of a `Conflict`."""

    @property
    def requirement(self) -> Requirement: ...
    @property
    def against(self) -> tuple[Requirement, ...]: ...
    @property
    def rules(self) -> tuple[Rule, ...]: ...
    @property
    def overrun(self) -> _Figures | None: ...


def reason_of(conflict: Clash, causes: str | None = None) -> Reason:
    """`causes` words the other side where it is more than requirements: "E-ink stays off"."""
    goal, against, rules = conflict.requirement, conflict.against, conflict.rules
    if conflict.overrun:
        return _with_figures(conflict.overrun.sentence, causes or "", against)
    # Among many changes, each gets less room than a requirement that is given up.
    most = _RULES_IN_A_SENTENCE - bool(causes)
    words = you_want(against) if causes is None else causes
    clauses = clauses_of(words, rules)
    if len(rules) <= most and len(sentence(clauses)) <= LONGEST_SENTENCE:
        return reason_from(clauses, against, rules=rules)
    effect = f"{'rules out' if goal.selected else 'forces'} {goal.feature}"
    gist = f"{words}, which {effect}" if words else f"Whatever you pick, the model {effect}"
    if against and not causes and len(gist) >= LONGEST_SENTENCE:
        gist = f"It cannot hold with {counted(len(against), 'requirement')} that you keep"
    return reason_from(clauses, against, gist=[Clause("", gist)], rules=rules)


def _with_figures(text: str, causes: str, against: tuple[Requirement, ...]) -> Reason:
    """The figures are the last sentence of the text; what leads to them may be a long list."""
    start, joint, figures = text.rpartition(". With these,")
    if joint and len(text) > LONGEST_SENTENCE:
        text, causes = f"With these,{figures}", causes or start
    return Reason(text, (f"{causes}.",) if causes else (), against, summary=bool(causes))


def brief(reason: Reason) -> Reason:
    """The same reason, with a sentence that is too long moved to the head of its steps."""
    if len(reason.sentence) <= 1.5 * LONGEST_SENTENCE:
        return reason
    cut = shorten(reason.sentence, LONGEST_SENTENCE, placeholder=" …")
    return replace(reason, sentence=cut, steps=(reason.sentence, *reason.steps))
