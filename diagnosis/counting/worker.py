"""The script that one count runs in. It imports nothing else of FastDiagP, to start quickly.

Its arguments are the folder that holds pyganak, its parent's process id and its memory limit in
megabytes. It reads a marshalled `Countable` with a list of literals, and writes the count as bytes.
"""

import marshal
import os
import sys
import time
from _thread import start_new_thread

TYPE_CHECKING = False  # Importing it from `typing` would take as long as a small count does.
if TYPE_CHECKING:
    from collections.abc import Sequence

OUT_OF_MEMORY = 77

_WATCH_SECONDS = 0.02
# Lowers the priority, so that a server answers clicks first.
_NICENESS = 5


def _megabytes_used() -> float:
    try:
        with open("/proc/self/statm") as file:  # noqa: PTH123
            return int(file.read().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6
    except FileNotFoundError:  # macOS. On Linux, this peak would include the parent's.
        import resource

        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def _watch(parent: int, megabytes: float) -> None:
    """End this process once its parent has gone, however that happened, or it is too large."""
    while os.getppid() == parent:
        if _megabytes_used() > megabytes:
            os._exit(OUT_OF_MEMORY)
        time.sleep(_WATCH_SECONDS)
    os._exit(1)


def _by_ganak(variables: int, clauses: "Sequence[Sequence[int]]", features: "Sequence[int]") -> int:
    if not features:
        return 1
    import pyganak

    counter = pyganak.Counter()
    counter.new_vars(variables)
    counter.add_clauses(clauses)
    counter.set_sampling_set(sorted(features))
    return int(counter.count())


def _count(task: bytes) -> int:
    variables, clauses, features, sums, given = marshal.loads(task)
    clauses += [(literal,) for literal in given]
    if not sums:
        return _by_ganak(variables, clauses, features)
    if TYPE_CHECKING:
        from diagnosis.counting import sweep
    else:
        import sweep  # It lies beside this script.
    tied, apart = sweep.separate(clauses, features, sums)
    return sweep.count(*tied, sums) * _by_ganak(variables, *apart)


def main(folder: str, parent: str, megabytes: str) -> None:
    start_new_thread(_watch, (int(parent), float(megabytes)))
    os.nice(_NICENESS)
    sys.path.append(folder)
    sys.set_int_max_str_digits(0)  # pyganak makes its answer from a string of digits.
    answer = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Whatever Ganak prints must not be taken for the answer.
    try:
        count = _count(sys.stdin.buffer.read())
    except (MemoryError, RuntimeError) as error:
        if isinstance(error, MemoryError) or "bad_alloc" in str(error):
            os._exit(OUT_OF_MEMORY)
        raise
    with answer:
        answer.write(count.to_bytes(count.bit_length() // 8 + 1))
    os._exit(0)


if __name__ == "__main__":
    main(*sys.argv[1:])
