"""Checks that start a SAT solver anew each time, as the paper's authors did.

The solver is a program that reads a DIMACS file, or PySAT in a worker process.
"""

import re
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from typing import TypeAlias

from diagnosis.algorithms import sets
from diagnosis.algorithms.sets import Set
from diagnosis.checks.launcher import Exit, Launcher, run_folder, split_command
from diagnosis.errors import WorkerError
from diagnosis.model.cnf import Cnf
from diagnosis.solving.fresh_solver import FreshSolver

PYSAT = "pysat"

# A command line, its arguments, or PYSAT.
SolverChoice: TypeAlias = str | Sequence[str]

_BY_STATUS = {10: b"SATISFIABLE", 20: b"UNSATISFIABLE"}
# MiniSat is older than the competition's rules, and leaves out the "s".
_ANSWER_LINE = re.compile(rb"\n(?:s[ \t]+(\S+)|((?:UN)?SATISFIABLE|INDETERMINATE))[ \t\r]*(?=\n)")


def solver_answer(ended: Exit, printed: bytes) -> bool:
    """Whether the formula is satisfiable, by the SAT competition's conventions.

    The answer is the exit status 10 or 20, or with status 0 a line "s SATISFIABLE" or
    "s UNSATISFIABLE". If there are several, they must agree. Anything else raises WorkerError.
    """
    said = {line or bare for line, bare in _ANSWER_LINE.findall(b"\n" + printed + b"\n")}
    if ended.status != 0 and ended.status not in _BY_STATUS:
        fault = f"{ended}"
    else:
        answers = said | {_BY_STATUS[ended.status]} if ended.status else said
        if len(answers) == 1 and answers <= set(_BY_STATUS.values()):
            return _BY_STATUS[10] in answers
        words = b" and ".join(sorted(said)).decode(errors="replace")[:80]
        fault = f"{ended} and said {words or 'neither SATISFIABLE nor UNSATISFIABLE'}"
    raise WorkerError(f"the solver {fault}, which is no answer. {ended.output()}")


class Dimacs:
    """Writes the model's clauses, and then one clause for each requirement of a set."""

    def __init__(self, cnf: Cnf, literals: Sequence[int]) -> None:
        self._cnf = cnf
        lines = ("%d " * len(clause) % tuple(clause) + "0\n" for clause in cnf.clauses)
        self._model = "".join(lines).encode()
        self._units = [b"%d 0\n" % literal for literal in literals]

    def of(self, members: Set) -> bytes:
        clauses = len(self._cnf.clauses) + sets.size(members)
        head = b"p cnf %d %d\n" % (self._cnf.variables, clauses)
        return b"".join([head, self._model, *sets.pick(self._units, members)])


class ProgramWorker:
    def __init__(self, launcher: Launcher, dimacs: Dimacs) -> None:
        self._launcher = launcher
        self._dimacs = dimacs
        self.interrupt, self.resume = launcher.interrupt, launcher.resume

    def check(self, members: Set) -> bool | None:
        ended = self._launcher.run(self._dimacs.of(members))
        return solver_answer(ended, self._launcher.printed()) if ended else None


class PySatWorker:
    def __init__(self, solver: FreshSolver, literals: Sequence[int]) -> None:
        self._solver = solver
        self._literals = literals
        self.interrupt, self.resume = solver.interrupt, solver.resume

    def check(self, members: Set) -> bool | None:
        try:
            return self._solver.solve(sets.pick(self._literals, members))
        except ChildProcessError as error:
            raise WorkerError(str(error)) from error


@contextmanager
def solver_workers(
    solver: SolverChoice, cnf: Cnf, literals: Sequence[int], count: int
) -> Iterator[Sequence[ProgramWorker | PySatWorker]]:
    """`count` workers that check sets of the `literals`. Afterwards their processes are gone."""
    with ExitStack() as stack:
        if solver == PYSAT:
            try:
                solvers = [stack.enter_context(closing(FreshSolver())) for _ in range(count)]
                with ThreadPoolExecutor(count) as loaders:
                    list(loaders.map(lambda solver: solver.load(cnf.clauses), solvers))
            except OSError as error:
                raise WorkerError(f"a worker process could not start: {error}") from error
            yield [PySatWorker(solver, literals) for solver in solvers]
        else:
            arguments, dimacs = split_command(solver), Dimacs(cnf, literals)
            folder = stack.enter_context(run_folder())
            launchers = (
                Launcher(arguments, "check.cnf", folder, worker) for worker in range(count)
            )
            yield [ProgramWorker(stack.enter_context(closing(r)), dimacs) for r in launchers]
