"""The feature model of a Kconfig tree, in which an option is only on or off."""

from collections import defaultdict
from collections.abc import Mapping

from diagnosis.kconfig.convert.nesting import ROOT, Placement, folder_above, place
from diagnosis.kconfig.convert.semantics import Semantics
from diagnosis.kconfig.convert.source import Source, is_option
from diagnosis.model import FeatureModel, ModelBuilder
from diagnosis.model.formula import Formula, Op, fold
from diagnosis.solving import Solver, Stop


def boolean_model(
    kconfig: Source, file: str, root: str, prompts: Mapping[str, str]
) -> FeatureModel:
    options = [symbol for symbol in kconfig.unique_defined_syms if is_option(symbol)]
    flat = ModelBuilder(file)
    numbers = {option: flat.add_feature(option.name) for option in options}
    flat.constraints = Semantics(kconfig, numbers).constraints()
    cnf, stop = flat.build("Kconfig").cnf, Stop(None)
    with Solver(cnf.clauses, cnf.variables) as solver:
        placements = place(options, lambda a, b: not solver.solve([numbers[a], -numbers[b]], stop))

    builder = _tree(file, root, placements, prompts)
    renumbered = [0, *(builder.numbers[option.name] for option in options)]

    def moved(literal: int) -> Formula:
        return renumbered[literal] if literal > 0 else -renumbered[-literal]

    in_tree = {Op("implies", (feature.number, feature.parent)) for feature in builder.features}
    for constraint in flat.constraints:
        formula = fold(constraint.formula, moved, lambda part, args: Op(part.kind, tuple(args)))
        if formula not in in_tree:
            builder.constraints.append(constraint._replace(formula=formula))
    return builder.build("Kconfig")


def _tree(
    file: str, root: str, placements: list[Placement], prompts: Mapping[str, str]
) -> ModelBuilder:
    below: dict[str, list[list[str]]] = defaultdict(list)
    folders: dict[str, set[str]] = defaultdict(set)
    for parent, options in placements:
        below[parent].append(options)
        while parent.endswith("/"):
            folders[folder_above(parent)].add(parent)
            parent = folder_above(parent)
    builder = ModelBuilder(file)
    builder.kconfig = True

    def add(name: str, parent: int) -> int:
        abstract = name == ROOT or name.endswith("/")
        prompt = prompts.get(name, "")
        number = builder.add_feature(name or root, parent, abstract=abstract, description=prompt)
        builder.add_group(number, "mandatory", [add(f, number) for f in sorted(folders[name])])
        singles = [add(options[0], number) for options in below[name] if len(options) == 1]
        builder.add_group(number, "optional", singles)
        for options in below[name]:
            if len(options) > 1:
                builder.add_group(number, "cardinality", [add(o, number) for o in options], (0, 1))
        return number

    builder.root = add(ROOT, 0)
    return builder
