"""Warm SAT solvers and the workers that run them: the only code that imports PySAT."""

from diagnosis.solving.crew import Crew
from diagnosis.solving.engine import Engine, available_cores, engine_of, release
from diagnosis.solving.solver import Solver
from diagnosis.solving.stop import Stop

__all__ = ["Crew", "Engine", "Solver", "Stop", "available_cores", "engine_of", "release"]
