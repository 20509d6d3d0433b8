"""Random UVL with attributes, and its products by plain arithmetic on the text's own terms."""

import operator
import random
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from pysat.solvers import Minisat22

from diagnosis import Requirement
from diagnosis.solving import Solver, Stop
from tests.oracles import parse, products, subsets

OPERATORS = {
    **{"<=": operator.le, "<": operator.lt, ">=": operator.ge, ">": operator.gt},
    **{"==": operator.eq, "!=": operator.ne},
}
AMOUNTS = {
    "Price": lambda rng: Decimal(rng.choice((0, -25, 10, 10, rng.randint(-300, 9000)))) / 10,
    "Weight": lambda rng: Decimal(rng.randint(0, 4)),
    "Huge": lambda rng: Decimal(rng.randint(-(10**21), 10**22)) / 1000,
}


@dataclass
class Shop:
    """`valid` has each product's names. `meanings` tells whether a product meets a bound, and
    `by_line` whether it meets the rule with a comparison on a line of the text."""

    rng: random.Random
    values: dict
    below: dict
    text: str = ""
    valid: list = None
    meanings: dict = None
    by_line: dict = None

    def among(self, on, attribute, within="F0"):
        held = self.values[attribute]
        return [Fraction(held[name]) for name in on & self.below[within] if name in held]

    def total(self, on, attribute, within="F0"):
        return sum(self.among(on, attribute, within))

    def matching(self, wanted):
        def met(on, name):
            return self.meanings[name](on) if name in self.meanings else name in on

        return [on for on in self.valid if all(met(on, r.feature) == r.selected for r in wanted)]

    def scan(self, wanted):
        kept, lost = [], []
        for requirement in wanted:
            (kept if self.matching([*kept, requirement]) else lost).append(requirement)
        return kept, tuple(lost)

    def wishes(self, size, bounds):
        names = self.rng.choices(list(self.below), k=size)
        wanted = [Requirement(name, self.rng.random() < 0.7) for name in names]
        for _ in range(bounds):
            wanted.insert(self.rng.randint(0, len(wanted)), self.bound())
        return list(dict.fromkeys(wanted))

    def bound(self):
        rng = self.rng
        attribute, sign = rng.choice(list(self.values)), rng.choice(["<=", "<=", *OPERATORS])
        within = rng.choice(list(self.below)) if rng.random() < 0.2 else ""
        amount = self.total(rng.choice(self.valid), attribute, within or "F0")
        amount += rng.choice((0, 0, Fraction(1, 100), -1))
        name = f"sum({attribute}{within and ', '}{within}) {sign} {spelt(amount)}"
        self.meanings[name] = lambda on: OPERATORS[sign](
            self.total(on, attribute, within or "F0"), amount
        )
        return Requirement(name, rng.random() < 0.85)

    def term(self, depth):
        """A linear term's text, and its value in a product."""
        rng = self.rng
        attribute, kind = rng.choice(list(self.values)), rng.randrange(7 if depth else 3)
        within = rng.choice(list(self.below)) if rng.random() < 0.3 else ""
        arguments = f"({attribute}{within and ', '}{within})"
        if kind == 0:
            return f"sum{arguments}", lambda on: self.total(on, attribute, within or "F0")
        if kind == 1:
            name, value = rng.choice(list(self.values[attribute].items()))
            return f"{name}.{attribute}", lambda on: Fraction(value) * (name in on)
        if kind == 2:

            def average(on):
                found = self.among(on, attribute, within or "F0")
                return Fraction(sum(found), max(1, len(found)))

            return f"avg{arguments}", average
        (text, value), factor = self.term(depth - 1), rng.choice(("3", "-2", "0.5", "7"))
        if kind == 3:
            return f"{factor} * ({text})", lambda on: Fraction(factor) * value(on)
        if kind == 4:
            return f"-({text}) / {factor}", lambda on: -Fraction(value(on)) / Fraction(factor)
        (other, more), sign = self.term(0), rng.choice((1, -1))
        return f"{text} {'+' if sign > 0 else '-'} {other}", lambda on: value(on) + sign * more(on)

    def rule(self):
        rng = self.rng
        (text, value), sign = self.term(rng.randint(0, 2)), rng.choice(list(OPERATORS))
        amount = round(Fraction(value(rng.choice(self.valid))), 3)
        text, name = f"{text} {sign} {spelt(amount)}", rng.choice(list(self.below))

        def true(on):
            return OPERATORS[sign](value(on), amount)

        return rng.choice(
            [
                (text, true),
                (f"!({text})", lambda on: not true(on)),
                (f"{name} => {text}", lambda on: name not in on or true(on)),
                (f"{text} => {name}", lambda on: name in on or not true(on)),
                (f"{name} <=> {text}", lambda on: (name in on) == true(on)),
            ]
        )


def spelt(amount):
    whole, part = divmod(abs(int(amount * 1000)), 1000)
    return f"{'-' * (amount < 0)}{whole}.{part:03}".rstrip("0").rstrip(".")


def random_shop(seed, rules=0):
    rng = random.Random(seed)
    names = [f"F{n}" for n in range(rng.randint(4, 10))]
    values = {
        attribute: {name: amount(rng) for name in rng.sample(names, rng.randint(2, len(names)))}
        for attribute, amount in list(AMOUNTS.items())[: 3 if seed % 10 == 0 else 2]
    }
    groups, waiting = {name: [] for name in names}, names[1:]
    while waiting:
        parent, count = rng.choice(names[: -len(waiting)]), rng.randint(1, 4)
        kinds = ["mandatory", "optional", "optional", "or", "alternative", "[0..1]", "[1..2]"]
        groups[parent].append(
            (rng.choice(kinds + ["[2..3]"] * (len(waiting[:count]) > 1)), waiting[:count])
        )
        waiting = waiting[count:]
    shop = Shop(rng, values, {}, meanings={}, by_line={})

    def lines(name, depth):
        own = ", ".join(f"{a} {held[name]:f}" for a, held in values.items() if name in held)
        yield "\t" * depth + f"{name} {{{own}}}"
        shop.below[name] = {name}
        for kind, members in groups[name]:
            yield "\t" * (depth + 1) + kind
            for member in members:
                yield from lines(member, depth + 2)
                shop.below[name] |= shop.below[member]

    shop.text = "\n".join(["features", *lines("F0", 1), "constraints", "\tF0\n"])
    for _ in range(rng.randint(0, 2)):
        text = "\t{} => {}{}\n".format(
            rng.choice(names[1:]), rng.choice(("", "!")), rng.choice(names)
        )
        shop.text += text if products(parse(shop.text + text)) else ""
    shop.valid = sorted(products(parse(shop.text)), key=sorted)
    for _ in range(rules):
        text, true = shop.rule()
        if remaining := list(filter(true, shop.valid)):
            shop.text, shop.valid = f"{shop.text}\t{text}\n", remaining
            shop.by_line[shop.text.count("\n")] = true
    return shop


def solutions(variables, clauses, most=5_000):
    """Every solution of a CNF, as the set of its true variables."""
    found = []
    with Minisat22(bootstrap_with=[*clauses, (variables, -variables)]) as solver:
        while len(found) < most and solver.solve():
            found.append(frozenset(literal for literal in solver.get_model() if literal > 0))
            solver.add_clause([-literal for literal in solver.get_model()])
    return found


def accepted(model):
    """The products that the model's CNF allows, as sets of names."""
    with Solver(model.cnf.clauses, model.cnf.variables) as solver:
        return {
            frozenset(feature.name for feature in on)
            for on in subsets(model.choices)
            if solver.solve([f.number if f in on else -f.number for f in model.choices], Stop())
        }
