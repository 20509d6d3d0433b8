"""Which part of a file holds the list, and which columns hold what."""

import shlex
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from diagnosis.errors import InputError

NONE = "none"
ALL = "all"
HEADINGS = "headings"

FLAGS = {
    "sheet": "--sheet",
    "row": "--row",
    "name": "--name-column",
    "value": "--value-column",
    "rank": "--rank-column",
    "first": "--rank-first",
    "yes": "--yes-means",
    "blank": "--blank-means",
    "cross": "--cross-means",
    "unwanted": "--unwanted-under",
}
CHOICES = {
    "first": ("lowest", "highest"),
    "yes": ("wanted", "unwanted"),
    "blank": ("open", "unwanted"),
    "cross": ("yes", "no"),
}


@dataclass(frozen=True)
class ListMapping:
    """How to read a list. What is left at None is inferred, if only one reading makes sense.

    A column, row or sheet is given by its heading or by its number from 1, and a column also by
    its letter. With `value="none"` every listed feature is wanted, with `rank="none"` the order
    of the rows is the priority, and `sheet="all"` joins the sheets. `row` picks from a table that
    has one configuration a row. `first` says which rank is the most important, `yes` what a yes
    in the value column means, and `blank` the same for an empty cell or an unticked box.
    `cross` says what an "x" beside ticks means. `unwanted` names the headings and remarks whose
    features are not wanted. With `rank="headings"`, comments such as "must have" give the order.
    """

    name: str | int | None = None
    value: str | int | None = None
    rank: str | int | None = None
    sheet: str | int | None = None
    row: str | int | None = None
    first: Literal["lowest", "highest"] | None = None
    yes: Literal["wanted", "unwanted"] | None = None
    blank: Literal["open", "unwanted"] | None = None
    cross: Literal["yes", "no"] | None = None
    unwanted: Sequence[str] | None = None

    def __post_init__(self) -> None:
        if self.unwanted is not None:
            texts = [self.unwanted] if isinstance(self.unwanted, str) else self.unwanted
            object.__setattr__(self, "unwanted", tuple(texts))
        for field, choices in CHOICES.items():
            if getattr(self, field) not in (None, *choices):
                raise InputError(f"a mapping's {field} is {' or '.join(choices)}")

    @property
    def names_a_column(self) -> bool:
        return any(column not in (None, NONE) for column in (self.name, self.value))


class ModelGivenError(InputError):
    """The file is a feature model, where a list was expected."""

    def __init__(self, format: str, file: str, line: int = 0, hint: str = "") -> None:
        super().__init__(f"this is a model ({format}), not a requirement list{hint}", file, line)
        self.format = format


class MappingError(InputError):
    """The list has several readings. Setting the mapping's `field` to one of the `candidates`
    answers the `question`. So does each pair of a field and its value in `others`."""

    def __init__(
        self,
        question: str,
        field: str,
        candidates: Sequence[str],
        file: str = "",
        line: int = 0,
        others: Sequence[tuple[str, str]] = (),
    ) -> None:
        options = [f"{FLAGS[field]} {_argument(candidate)}" for candidate in candidates[:8]]
        more = f" ({len(candidates):,} in all)" if len(candidates) > len(options) else ""
        options += [f"{FLAGS[other]} {_argument(answer)}" for other, answer in others]
        more += ", once for each" * (field == "unwanted")
        super().__init__(f"{question}. Choose with {' or '.join(options)}{more}", file, line)
        self.question = question
        self.field = field
        self.candidates = tuple(candidates)


def _argument(text: str) -> str:
    """A candidate as it is typed in a shell."""
    if text.isalnum():
        return text
    return shlex.quote(text) if set(text) & set('"$`!\\') else f'"{text}"'
