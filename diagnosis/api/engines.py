"""TEMPORARY"""

from diagnosis.algorithms.engines import ready_engine, solver_for

__all__ = ["ready_engine", "solver_for"]
