"""A command's workers for one run, and every outcome that they or the journal have given."""

import math
import threading
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from time import monotonic
from typing import Any

from diagnosis.algorithms import sets
from diagnosis.algorithms.sets import Set
from diagnosis.checks.cluster import ClusterLauncher
from diagnosis.checks.command import Command
from diagnosis.checks.journal import Journal, Record
from diagnosis.checks.launcher import Exit, Launcher, run_folder
from diagnosis.checks.workers import spell
from diagnosis.errors import WorkerError


class Outcomes:
    """Any thread may read this while the run goes on.

    `known` has each set's first outcome, and `repeated` that of an answer's last check. `running`
    has each busy worker's set, and when it started by `monotonic`. `ran` counts the checks that
    ran to their end in this run, and `recalled` those of the journal. `first_failure` says how
    the first check that failed in this run ended.
    """

    def __init__(self, command: Command, journal: Journal | None) -> None:
        self.known: dict[Set, bool] = {}
        self.repeated: dict[Set, bool] = {}
        self.running: dict[int, tuple[Set, float]] = {}
        self.ran = self.interrupted = self.timeouts = 0
        self.first_failure = ""
        self._command = command
        self._journal = journal
        self._lock = threading.Lock()
        # A check that ran out of time is made again if it now has more, or would be an error.
        limit = math.inf if command.on_timeout == "error" else command.time_limit or math.inf
        for record in journal.records if journal else ():
            if record.status is not None or record.seconds >= limit:
                self._note(record, command.holds(Exit(record.status, record.seconds)))
        self.recalled = len(self.known) + len(self.repeated)

    def add(self, members: Set, ended: Exit | None, *, last: bool) -> bool | None:
        """The outcome of a check that has just ended, or None if it was interrupted."""
        with self._lock:
            if ended is None:
                self.interrupted += 1
                return None
            outcome = self._command.holds(ended)
            seconds = ended.seconds if ended.status is not None else self._command.time_limit or 0
            record = Record(members, ended.status, seconds, last)
            self.ran += 1
            if not (outcome or self.first_failure):
                self.first_failure = f"It {ended}. {ended.output()}"
            self._note(record, outcome)
            # If the empty set fails, the user has to repair something and run it again.
            if self._journal and (members or outcome or last):
                self._journal.add(record)
        return outcome

    def _note(self, record: Record, outcome: bool) -> None:
        self.timeouts += record.status is None
        (self.repeated if record.last else self.known).setdefault(record.members, outcome)

    def _those(self, outcome: bool) -> list[Set]:
        """The sets that have had this outcome."""
        found = [*self.known.items(), *self.repeated.items()]
        return [members for members, holds in found if holds is outcome]

    def contradiction(self) -> tuple[Set, Set] | None:
        """A set that holds, and a set that fails although it is the same or a part of it."""
        held = sorted(self._those(True), key=sets.size)
        largest: list[Set] = []
        for members in reversed(held):
            if not any(sets.contains(other, members) for other in largest):
                largest.append(members)
        for failed in sorted(self._those(False), key=sets.size):
            if any(sets.contains(members, failed) for members in largest):
                return next(members for members in held if sets.contains(members, failed)), failed
        return None


class CommandWorker:
    """Checks one set at a time, unless its outcome is known."""

    def __init__(
        self,
        number: int,
        launcher: Launcher | ClusterLauncher,
        lines: Sequence[bytes],
        time_limit: float | None,
        outcomes: Outcomes,
    ) -> None:
        self._number = number
        self._launcher = launcher
        self._lines = lines
        self._time_limit = time_limit
        self._outcomes = outcomes
        self.interrupt, self.resume = launcher.interrupt, launcher.resume

    def check(self, members: Set, *, last: bool = False) -> bool | None:
        """None if it was interrupted. The `last` check of an answer is made even if it is known."""
        outcomes = self._outcomes
        if (known := (outcomes.repeated if last else outcomes.known).get(members)) is not None:
            return known
        outcomes.running[self._number] = members, monotonic()
        try:
            data = b"".join(sets.pick(self._lines, members))
            return outcomes.add(members, self._launcher.run(data, self._time_limit), last=last)
        except WorkerError as error:
            raise WorkerError(f"in the check of {self._spelt(members)}, {error}") from error
        finally:
            del outcomes.running[self._number]

    def _spelt(self, members: Set) -> str:
        lines = sets.pick(self._lines, members)
        return spell([line[:-1].decode(errors="backslashreplace") for line in lines])


@contextmanager
def command_workers(
    command: Command, lines: Sequence[bytes], count: int, client: Any = None
) -> Iterator[tuple[list[CommandWorker], Outcomes]]:
    """`count` workers on this machine, or on the cluster of a Dask `client`."""
    with ExitStack() as stack:
        arguments, name, journal = command.argv, command.name, None
        if command.journal is not None:
            journal = stack.enter_context(closing(Journal(command.journal, arguments, lines)))
        outcomes = Outcomes(command, journal)
        launchers: list[Launcher | ClusterLauncher] = []
        if client:
            launchers += (ClusterLauncher(client, arguments, name, n) for n in range(count))
        else:
            folder = stack.enter_context(run_folder())
            local = (closing(Launcher(arguments, name, folder, n)) for n in range(count))
            launchers += map(stack.enter_context, local)
        limit = command.time_limit
        workers = [CommandWorker(n, r, lines, limit, outcomes) for n, r in enumerate(launchers)]
        yield workers, outcomes
