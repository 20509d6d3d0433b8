"""The kinds of model that come from Kconfig files. The rest of FastDiagP sees only these.

This module is imported at start-up, so it imports the slow parts only when they are used.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Literal

from diagnosis.errors import InputError
from diagnosis.kconfig.dotconfig import quote, read_config, unquote, write_config
from diagnosis.kconfig.wording import KconfigSpeaker
from diagnosis.model import Feature, FeatureModel, Requirement
from diagnosis.model.changes import Changes, Configuration
from diagnosis.model.kinds import Kind, Labels, Option, Writer

_FRAGMENT = "Kernel fragment"


class BooleanKernel(Kind):
    """A model with a tree's options as on or off, but without the Kconfig data."""

    speaker = KconfigSpeaker
    labels = Labels(
        change_warning="This kernel model lacks Kconfig's own data, so make olddefconfig may undo "
        'these changes. Convert the tree with "fastdiagp kconfig".'
    )
    generated = True
    takes_any_name = True

    @classmethod
    def fits(cls, model: FeatureModel) -> bool:
        return model.kconfig

    def is_folder(self, feature: Feature) -> bool:
        return feature.abstract

    def writers(self) -> dict[str, Writer]:
        return {_FRAGMENT: _config(_without_folders)}


class Kernel(BooleanKernel):
    """What `fastdiagp kconfig` writes, for Linux or any other Kconfig tree."""

    labels = Labels(
        base=".config",
        base_format="Kernel configuration",
        search="Kconfig search",
        fragment_advice="Merge it over your base, then run make olddefconfig",
        without_base="Without a base, this checks only whether some kernel could have these "
        "options. Start from your .config to get changes that survive make olddefconfig.",
        product_without_base="It satisfies the model, but is no .config to build from. For one, "
        "start from yours.",
    )
    has_values = True

    @classmethod
    def fits(cls, model: FeatureModel) -> bool:
        return bool(model.kconfig_data)

    def options(self) -> Mapping[str, Option]:
        from diagnosis.kconfig.storage import tree_of

        return tree_of(self.model).options

    def value(self, name: str, typed: str) -> str:
        """A string may be typed without its quotes."""
        option = self.options().get(name)
        bare = option and option.kind == "string" and typed and unquote(typed) is None
        return quote(typed) if bare else typed

    def read(self, data: bytes, file: str) -> Configuration | None:
        try:
            return read_config(data, file)
        except InputError:
            if re.search(rb"(?m)^CONFIG_\w+=", data):
                raise
            return None

    def result_writers(
        self, base: Configuration, changes: Changes
    ) -> dict[Literal["changes", "product"], dict[str, Writer]]:
        return {
            "changes": {_FRAGMENT: _config(lambda *_: changes.fragment)},
            "product": {".config": _config(lambda _, items: write_config(items, base.header))},
        }

    def search_from(self, base: Configuration) -> Callable[..., Changes]:
        from diagnosis.kconfig.base import Base
        from diagnosis.kconfig.changes import change
        from diagnosis.kconfig.storage import tree_of

        return partial(change, Base(tree_of(self.model), base))


def _config(write: Callable[[FeatureModel, Sequence[Requirement]], str]) -> Writer:
    return Writer("config", "text/plain", write)


def _without_folders(model: FeatureModel, requirements: Sequence[Requirement]) -> str:
    folders = {feature.name for feature in model.features if feature.abstract}
    return write_config(item for item in requirements if item.feature not in folders)
