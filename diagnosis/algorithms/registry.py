"""Every algorithm and every look-ahead. The flags, the pages and the tests all read this list.

>>> algorithm("fastdiag").title
'FastDiag'
"""

from collections.abc import Mapping
from importlib import import_module
from typing import Any, TypeVar

from diagnosis.algorithms.algorithm import Algorithm, Finds
from diagnosis.algorithms.lookahead import LookAhead
from diagnosis.errors import InputError

T = TypeVar("T")

ALGORITHMS: dict[str, Algorithm] = {}
LOOKAHEADS: dict[str, type[LookAhead]] = {}


def _add(to: dict[str, T], module: str, name: str) -> T:
    entry: Any = getattr(import_module(f"diagnosis.algorithms.{module}"), name)
    return to.setdefault(entry.name, entry)


DEFAULT = _add(ALGORITHMS, "fastdiagp", "FASTDIAGP")
SEQUENTIAL = _add(ALGORITHMS, "fastdiag", "FASTDIAG")
_add(ALGORITHMS, "scan", "SCAN")
_add(ALGORITHMS, "core_guided", "CORE")
FOR_LONG_LISTS = _add(ALGORITHMS, "ordered", "ORDERED")
FOR_CONFLICTS = _add(ALGORITHMS, "quickxplain", "QUICKXPLAIN")
FOR_ALL_DIAGNOSES = _add(ALGORITHMS, "hsdag", "HSDAG")

DEFAULT_LOOKAHEAD = _add(LOOKAHEADS, "best_first", "BestFirst")
PUBLISHED_LOOKAHEAD = _add(LOOKAHEADS, "paper_lookahead", "PaperLookAhead")
_add(LOOKAHEADS, "breadth_first", "BreadthFirst")


def algorithm(name: str, finds: Finds | None = None) -> Algorithm:
    """Raises InputError if there is none of this name, or if it `finds` something else."""
    if isinstance(name, str) and name in ALGORITHMS and finds and ALGORITHMS[name].finds != finds:
        others = ", ".join(algorithms(finds))
        raise InputError(f'"{name}" does not find the preferred {finds}; choose from {others}')
    return _named("algorithm", name, algorithms(finds))


def algorithms(finds: Finds | None = None) -> dict[str, Algorithm]:
    return {name: each for name, each in ALGORITHMS.items() if finds in (None, each.finds)}


def lookahead(name: str, serving: Algorithm | None = None) -> type[LookAhead]:
    """Raises InputError if there is none of this name, or if it cannot guess for `serving`."""
    found = _named("look-ahead", name, LOOKAHEADS)
    if serving and not found.applies_to(serving):
        others = ", ".join(lookaheads(serving))
        raise InputError(
            f'the look-ahead "{name}" does not apply to {serving.title}; choose from {others}'
        )
    return found


def lookaheads(serving: Algorithm) -> dict[str, type[LookAhead]]:
    return {name: each for name, each in LOOKAHEADS.items() if each.applies_to(serving)}


def lookahead_to_teach(serving: Algorithm) -> type[LookAhead]:
    """The one that Trace and `simulate` start with."""
    return PUBLISHED_LOOKAHEAD if PUBLISHED_LOOKAHEAD.applies_to(serving) else DEFAULT_LOOKAHEAD


def with_workers(sequential: Algorithm) -> Algorithm:
    """The algorithm that asks the same questions and takes workers: FastDiagP for FastDiag."""
    twins = (each for each in ALGORITHMS.values() if each.sequential == sequential.name)
    return next(twins, sequential)


def without_workers(parallel: Algorithm) -> Algorithm:
    return ALGORITHMS[parallel.sequential or parallel.name]


def _named(kind: str, name: str, entries: Mapping[str, T]) -> T:
    if not (isinstance(name, str) and name in entries):
        raise InputError(f'there is no {kind} "{name}"; choose from {", ".join(entries)}')
    return entries[name]
