"""Clauses for "these numbers add up to at most so much", from the pindakaas library."""

from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise
from typing import Any, TypeAlias

from diagnosis.errors import InputError
from diagnosis.model.cardinality import Clause, Counting

# A number that can be 0 or one of a few amounts. The amounts are listed in rising order, each with
# a literal that is true if the number is at least that much.
Ladder: TypeAlias = Sequence[tuple[int, int]]

# The most clauses that the comparisons of one model, or the bounds of one list, may take.
CLAUSES = 1_000_000

# The fewest clauses that the watchdog and the adder take for each binary one in the amounts.
_WATCHDOG_CLAUSES, _ADDER_CLAUSES = 50, 10
# An equation whose weights come to more than `_FINE` is encoded in mixed radix, if this short.
_FINE, _RADIX_TERMS = 1_000, 400
# The library computes in 64 bits. Larger sums are added in digits of this base.
_LARGEST, _DIGIT = 2**60, 2**32


class TooLargeError(InputError):
    """An encoding of sums would pass the limit."""


class PseudoBoolean:
    """Adds clauses to `out`, up to the limit. A true literal in `unless` lifts a constraint.

    The limit is shared out among the `expected` number of constraints. One that would need more
    than its share gets a smaller encoding, which is slower to solve.
    """

    def __init__(self, out: Counting, expected: int = 1) -> None:
        self._out = out
        self._room = CLAUSES
        self._expected = max(1, expected)

    def add(self, clauses: Sequence[Clause]) -> None:
        self.spend(len(clauses))
        self._out.clauses += clauses

    def spend(self, clauses: int) -> None:
        self._room -= clauses
        if self._room < 0:
            raise _too_large()

    def at_most(self, ladders: Sequence[Ladder], most: int, unless: Clause) -> None:
        while sum(ladder[-1][0] for ladder in ladders) > _LARGEST:
            # Long addition: the low digits fit, but for a carry that the high digits take over.
            terms = [step for ladder in ladders for step in steps(ladder)]
            carry = [(1 << bit, self._out.fresh()) for bit in range(len(terms).bit_length())]
            low = [(amount % _DIGIT, literal) for amount, literal in terms]
            low += [(amount * _DIGIT, -literal) for amount, literal in carry]
            room = most % _DIGIT + _DIGIT * sum(amount for amount, _ in carry)
            self._at_most([[term] for term in low if term[0]], room, unless)
            high = [(amount // _DIGIT, literal) for amount, literal in terms]
            ladders, most = [[term] for term in high + carry if term[0]], most // _DIGIT
        self._at_most(ladders, most, unless)

    def exactly(self, weights: Mapping[int, int], amount: int, unless: Clause) -> bool:
        """An equation, digit by digit. A solver meets that far sooner than a pair of bounds.

        False means that this encoding does not suit the weights, and nothing was added.
        """
        fine = max(_FINE, abs(amount)) < sum(map(abs, weights.values())) < _DIGIT
        if not fine or len(weights) > _RADIX_TERMS // self._expected:
            return False
        terms = [_library().Lit.from_raw(number) * weight for number, weight in weights.items()]
        return self._take(lambda _: _sum(terms) == amount, unless, self._room // 2, "MIXED_RADIX")

    def _at_most(self, ladders: Sequence[Ladder], most: int, unless: Clause) -> None:
        """Uses the polynomial watchdog encoding, through which a solver can propagate. Where that
        would be too large, it uses a binary adder."""
        ones = sum(map(_ones, ladders))
        share = min(self._room * 4 // 5, CLAUSES // self._expected)

        def constraint(cnf: Any) -> Any:
            return _sum([_number(cnf, ladder) * 1 for ladder in ladders]) <= most

        fits = ones * _WATCHDOG_CLAUSES <= share
        if fits and self._take(constraint, unless, share, "WATCHDOG", sorting_networks=True):
            return
        fits = ones * _ADDER_CLAUSES <= self._room
        if not (fits and self._take(constraint, unless, self._room, "ADDER")):
            raise _too_large()

    def _take(
        self, constraint: Callable[[Any], Any], unless: Clause, room: int, encoder: str, **how: bool
    ) -> bool:
        """Add the library's clauses for a constraint on its formula, if there is room for them."""
        cnf = _library().CNF()
        cnf.new_var_range(self._out.variables)
        try:
            cnf.add_encoding(constraint(cnf), getattr(_library().Encoder, encoder), **how)
        except _library().Unsatisfiable:
            self.add([unless])
            return True
        header, _, body = cnf.to_dimacs().partition("\n")
        variables, clauses = map(int, header.split()[2:])
        if clauses > room:
            return False
        self._out.variables = max(self._out.variables, variables)
        self.add([(*map(int, line.split()[:-1]), *unless) for line in body.splitlines()])
        return True


def steps(ladder: Ladder) -> list[tuple[int, int]]:
    """How much each amount exceeds the one before, with its literal."""
    return [(high - low, literal) for (low, _), (high, literal) in pairwise([(0, 0), *ladder])]


def _too_large() -> TooLargeError:
    return TooLargeError(f"the sums need more than the limit of {CLAUSES:,} clauses")


def _library() -> Any:
    """Imported on first use, which a model without numbers never pays for."""
    import pindakaas

    return pindakaas


def _number(cnf: Any, ladder: Ladder) -> Any:
    amounts, literals = zip(*ladder, strict=True)
    rungs = list(map(_library().Lit.from_raw, literals))
    return cnf.int_var_from_order_literals([0, *amounts], rungs)


def _sum(terms: list[Any]) -> Any:
    while len(terms) > 1:  # In pairs, as each addition copies its operands.
        terms = [sum(terms[at + 1 : at + 2], terms[at]) for at in range(0, len(terms), 2)]
    return terms[0]


def _ones(ladder: Ladder) -> int:
    top = ladder[-1][0]
    return top.bit_count() if len(ladder) == 1 else top.bit_length() + len(ladder) // 8
