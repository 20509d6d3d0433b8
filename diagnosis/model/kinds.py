"""The kind of a model: what differs between a feature model and, say, a Linux kernel.

Code that works on any model never tests which kind it has. It asks `model.kind`:

>>> from diagnosis import load_model
>>> load_model("smartwatch").kind.has_values, load_model("linux").kind.has_values
(False, True)

`Kind` itself answers for an ordinary feature model. Another kind is a subclass that is passed to
`register`, as `api/models.py` does.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar, Literal, NamedTuple, Protocol

from diagnosis.model.changes import Changes, Configuration
from diagnosis.model.parts import Feature, Requirement
from diagnosis.model.wording import Speaker

if TYPE_CHECKING:
    from diagnosis.model.feature_model import FeatureModel


class Writer(NamedTuple):
    """A file format for requirements or for a product."""

    suffix: str
    mime: str
    write: Callable[["FeatureModel", Sequence[Requirement]], str]


class Option(Protocol):
    """A setting with a type, and the place in the source where it is defined."""

    @property
    def name(self) -> str: ...
    @property
    def kind(self) -> Literal["bool", "tristate", "int", "hex", "string"]: ...
    @property
    def prompt(self) -> str: ...
    @property
    def help(self) -> str: ...
    @property
    def file(self) -> str: ...
    @property
    def line(self) -> int: ...
    @property
    def settable(self) -> bool: ...


class Labels(NamedTuple):
    """Words on screen. Where one is empty, the usual words apply, or none are needed."""

    # What the user calls a base, and the name of its format.
    base: str = ""
    base_format: str = ""
    # The name of the search that `change` runs, and a warning to show beside its answers.
    search: str = ""
    change_warning: str = ""
    # What to do with `Changes.fragment`.
    fragment_advice: str = ""
    # Warnings beside an answer without a base, and beside its product.
    without_base: str = ""
    product_without_base: str = ""


@dataclass(frozen=True)
class Kind:
    model: "FeatureModel"

    # Puts the model's rules into words.
    speaker: ClassVar[type[Speaker]] = Speaker
    labels: ClassVar[Labels] = Labels()
    # A program wrote the model file. Its line numbers, its comments and its marks of "mandatory"
    # and "optional" mean nothing to a user, so they are not shown.
    generated: ClassVar[bool] = False
    # The features are only some of the settings that exist. A requirement on another one is
    # passed on unchecked, and is no mistake.
    takes_any_name: ClassVar[bool] = False
    # A base has values beyond on and off, which only `change` understands. So a product found
    # without a base cannot serve as one, and alternatives to `change`'s answer cannot be listed.
    has_values: ClassVar[bool] = False

    @classmethod
    def fits(cls, model: "FeatureModel") -> bool:
        return True

    def is_folder(self, feature: Feature) -> bool:
        """Whether the feature only groups others, and has no place in a configuration."""
        return False

    def options(self) -> Mapping[str, Option]:
        """With `has_values`: every setting by name, also those that are no features."""
        return {}

    def value(self, name: str, typed: str) -> str:
        """What a user typed as a setting's value, as a configuration file spells it."""
        return typed

    def read(self, data: bytes, file: str) -> Configuration | None:
        """A file in the kind's own format, with its values. None for any other list."""
        return None

    def writers(self) -> dict[str, Writer]:
        """The kind's own formats, by the name that users see. They come before the usual ones."""
        return {}

    def result_writers(
        self, base: Configuration, changes: Changes
    ) -> dict[Literal["changes", "product"], dict[str, Writer]]:
        """The formats that replace the usual ones for these two parts of `change`'s answer."""
        return {}

    def search_from(self, base: Configuration) -> Callable[..., Changes] | None:
        """The kind's own search for changes to this base, or None if the model's rules suffice.

        It is called with the model, the requirements, the protected names and a `Stop`. It is
        cached for as long as the model lives, so it must hold no reference to the model.
        """
        return None


_kinds = [Kind]


def register(*kinds: type[Kind]) -> None:
    """A model has the last registered kind that fits it."""
    _kinds.extend(kinds)


def kind_of(model: "FeatureModel") -> Kind:
    return next(kind for kind in reversed(_kinds) if kind.fits(model))(model)
