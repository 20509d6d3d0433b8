"""Keeps abbreviated flags working: `--max` meant `--max-gcc` before `--maximize` existed.

>>> expand(["diagnose", "--max", "3", "--maxi=Price", "--", "--max"])
['diagnose', '--max-gcc', '3', '--maximize=Price', '--', '--max']
"""

from collections.abc import Sequence

_MAPPING = "sheet row name-column value-column rank-column rank-first yes-means blank-means"

# For each command, the flags that each release added. Add a release's flags before the next one.
RELEASED = {
    "app": ["help port host headless"],
    "diagnose": [
        "help ignore-unknown json lookahead time-limit algorithm workers max-gcc"
        " alternatives trace",
        f"{_MAPPING} html minimize maximize",
    ],
    "lookahead": ["help ignore-unknown json max-gcc", _MAPPING],
    "info": ["help json"],
    "bench": [
        "help lookahead time-limit workers simulate repeats sizes each count seed authors csv"
    ],
    "change": [f"help ignore-unknown {_MAPPING} json time-limit keep output"],
    "kconfig": ["help arch output"],
}


def expand(words: Sequence[str]) -> list[str]:
    """The command line, with each abbreviation that a release accepted written out."""
    releases = RELEASED.get(words[0], []) if words else []
    end = words.index("--") if "--" in words else len(words)
    return [*(_expanded(word, releases) for word in words[:end]), *words[end:]]


def _expanded(word: str, releases: Sequence[str]) -> str:
    start, equals, value = word.removeprefix("--").partition("=")
    fitting: list[str] = []
    for flags in releases if word.startswith("--") and start else ():
        fitting += (flag for flag in flags.split() if flag.startswith(start))
        if len(fitting) == 1:
            return f"--{fitting[0]}{equals}{value}"
    return word
