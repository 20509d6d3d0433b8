"""Random small models, and the slow, obvious answers to compare with. No solver is used."""

import itertools
import random

from diagnosis import Requirement, diagnose
from diagnosis.formats import read_model
from diagnosis.model import Constraint, ModelBuilder
from diagnosis.model.formula import Op

ODD_NAMES = [
    *("**bold**", "<img src=x onerror=alert(1)>", "=1+1", "@sum", "-dash", "+plus", "'quoted"),
    *("a.b", 'say "hi"', "or", "12B", "Vélo léger", "a,b;c", ":smile: www.example.org", "~x"),
    *("[link](x)", "#hash", "not", "true", "a & b", "日本語", "100%27", "{brace", "back\\slash"),
]


def parse(text, name="m.uvl"):
    return read_model({name: text.encode()})


def wishes(text):
    return [Requirement(word.lstrip("-"), not word.startswith("-")) for word in text.split()]


def fits(model, text):
    """Whether requirements such as "A -B" hold together."""
    return diagnose(model, wishes(text)).consistent


def random_formula(rng, size, depth):
    if depth == 0 or rng.random() < 0.25:
        return rng.choice((1, -1)) * rng.randint(1, size)
    kind = rng.choice(("not", "and", "or", "or", "implies", "implies", "iff", "atmost1"))
    count = {"not": 1, "implies": 2, "iff": 2}.get(kind, rng.randint(1, 4))
    return Op(kind, [random_formula(rng, size, depth - 1) for _ in range(count)])


def random_model(seed, odd_names=False):
    rng = random.Random(seed)
    size = rng.randint(2, 9)
    names = rng.sample(ODD_NAMES, size) if odd_names else [f"F{n}" for n in range(1, size + 1)]
    builder = ModelBuilder("random")
    builder.root = builder.add_feature(names.pop())
    while names:
        parent = rng.randint(1, len(builder.features))
        count = rng.randint(1, min(5, len(names)))
        members = [builder.add_feature(names.pop(), parent) for _ in range(count)]
        kind = rng.choice(("mandatory", "optional", "optional", "or", "alternative", "cardinality"))
        low = rng.randint(0, count)
        bounds = (low, rng.randint(low, count + 1)) if kind == "cardinality" else (0, None)
        builder.add_group(parent, kind, members, bounds)
    for _ in range(rng.randint(0, 3)):
        builder.constraints.append(Constraint(random_formula(rng, size, 3)))
    return builder.build("test")


def holds(formula, on):
    if isinstance(formula, int):
        return (abs(formula) in on) == (formula > 0)
    values = [holds(arg, on) for arg in formula.args]
    return {
        "not": lambda: not values[0],
        "and": lambda: all(values),
        "or": lambda: any(values),
        "implies": lambda: values[0] <= values[1],
        "iff": lambda: values[0] == values[1],
        "atmost1": lambda: sum(values) <= 1,
    }[formula.kind]()


def subsets(items):
    items = list(items)
    sizes = range(len(items) + 1)
    return (frozenset(chosen) for size in sizes for chosen in itertools.combinations(items, size))


def products(model):
    """Each valid product, as the names that it selects."""

    def valid(on):
        for group in model.groups:
            count = len(on.intersection(group.members))
            if not (group.low <= count <= group.high if group.parent in on else count == 0):
                return False
        rooted = not model.root or model.root in on
        return rooted and all(holds(c.formula, on) for c in model.constraints)

    numbers = range(1, len(model.features) + 1)
    return {frozenset(model.feature(n).name for n in on) for on in subsets(numbers) if valid(on)}


def products_by_solver(model, names):
    return {
        on
        for on in subsets(names)
        if diagnose(model, [Requirement(name, name in on) for name in names], "core").consistent
    }


def matching(valid, wanted):
    return [on for on in valid if all((r.feature in on) == r.selected for r in wanted)]


def linear_scan(valid, wanted):
    kept, lost = [], []
    for requirement in wanted:
        (kept if matching(valid, [*kept, requirement]) else lost).append(requirement)
    return tuple(lost)


def preferred_conflict(valid, wanted):
    """Positions. Each requirement, the last first, is dropped if the rest still conflict."""
    left = [] if matching(valid, wanted) else list(range(len(wanted)))
    for position in left[::-1]:
        if not matching(valid, [wanted[at] for at in left if at != position]):
            left.remove(position)
    return tuple(left)


def minimal_diagnoses(valid, wanted):
    """As sets of positions; none if nothing conflicts."""
    losses = {
        frozenset(at for at, r in enumerate(wanted) if (r.feature in on) != r.selected)
        for on in valid
    }
    return {lost for lost in losses if lost and not any(other < lost for other in losses)}


def problems(count, longest=12):
    """Models with a product, and lists that may be empty, repeat or contradict themselves."""
    for seed in range(count):
        model, rng = random_model(seed), random.Random(seed)
        if valid := products(model):
            features = rng.choices(model.features, k=seed % (longest + 1))
            yield model, valid, [Requirement(f.name, rng.random() < 0.6) for f in features]


def pigeons(holes):
    """Wanting Hard asks for a proof that takes a solver ages. Everything else is easy."""
    builder = ModelBuilder("pigeons")
    hard, a, b = map(builder.add_feature, ("Hard", "A", "B"))
    seats = [[builder.add_feature(f"p{p}h{h}") for h in range(holes)] for p in range(holes + 1)]
    formulas = [Op("or", [-a, -b]), *(Op("or", [-hard, *row]) for row in seats)]
    for hole in zip(*seats, strict=True):
        formulas += [Op("or", [-x, -y]) for x, y in itertools.combinations(hole, 2)]
    builder.constraints += map(Constraint, formulas)
    return builder.build("test")
