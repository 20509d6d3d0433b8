"""A model's solvers, once it is known to have a valid product."""

from collections.abc import Iterator
from contextlib import contextmanager

from diagnosis.errors import VoidModelError
from diagnosis.model import FeatureModel
from diagnosis.model.sum_questions import separable_cnf
from diagnosis.queries.clashing_rules import clashing_rules
from diagnosis.solving import Engine, Solver, Stop, engine_of


def ready_engine(model: FeatureModel, stop: Stop) -> Engine:
    """The model's engine, or VoidModelError if the model has no valid product."""
    engine = engine_of(model)
    if engine.probe(stop).solution is None:
        rules = clashing_rules(separable_cnf(model), (), stop)
        lines = [f"{rule} (line {rule.line})" if rule.line else str(rule) for rule in rules]
        raise VoidModelError(lines, model.source)
    return engine


@contextmanager
def solver_for(model: FeatureModel, stop: Stop) -> Iterator[Solver]:
    with ready_engine(model, stop).borrow(1, stop) as (solver,):
        yield solver
