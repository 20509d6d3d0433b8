"""Warm SAT solvers and the workers that run them: the only code that imports PySAT."""

from diagnosis.solving.engine import Engine, available_cores, engine_of, release
from diagnosis.solving.ordered_solver import OrderedSolver
from diagnosis.solving.solver import Solver
from diagnosis.solving.stop import Cancel, Stop

__all__ = [
    "Cancel",
    "Engine",
    "OrderedSolver",
    "Solver",
    "Stop",
    "available_cores",
    "engine_of",
    "release",
]
