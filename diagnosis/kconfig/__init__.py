"""Kconfig: its files, its meaning, and the changes to a .config that survive `make olddefconfig`.

`kinds` is the way in. `evaluation` computes what make does with a .config, `search` finds the
lines to add, and `convert` makes a model of a source tree.
"""

from collections.abc import Mapping

from diagnosis.kconfig.dotconfig import read_config, write_config
from diagnosis.model import FeatureModel
from diagnosis.model.kinds import Option

__all__ = ["Option", "options", "read_config", "write_config"]


def options(model: FeatureModel) -> Mapping[str, Option]:
    return model.kind.options()
