"""The authors' set-up, in which the model's own clauses are candidates too.

In their code, only the first clause of a DIMACS model always holds. The other clauses stand in the
list before the requirements, and so could be given up too. Here each of them gets a feature that
switches it on, which turns it into an ordinary requirement.
"""

from collections.abc import Mapping, Sequence

from diagnosis.errors import InputError
from diagnosis.model import Constraint, FeatureModel, ModelBuilder, Requirement
from diagnosis.model.formula import Op


def authors_setup(
    model: FeatureModel, problems: Mapping[str, Sequence[Requirement]]
) -> tuple[FeatureModel, dict[str, list[Requirement]]]:
    if model.format != "DIMACS":
        cause = "the authors' set-up depends on the order of clauses, so it needs a DIMACS model"
        raise InputError(cause, model.source)
    builder = ModelBuilder(f"{model.source} (authors' set-up)")
    for feature in model.features:
        builder.add_feature(feature.name, auxiliary=feature.auxiliary)
    builder.constraints += model.constraints[:1]
    clauses = []
    for number, constraint in enumerate(model.constraints[1:], 2):
        clauses.append(Requirement(f"[clause {number}]"))
        switch = builder.add_feature(clauses[-1].feature)
        builder.constraints.append(Constraint(Op("implies", (switch, constraint.formula))))
    return builder.build("DIMACS"), {name: [*clauses, *wanted] for name, wanted in problems.items()}
