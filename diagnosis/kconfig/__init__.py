"""Kconfig: its files, its meaning, and the changes to a .config that survive `make olddefconfig`.

`evaluation` is the meaning, and `search` finds the lines. `convert` makes a model of a tree.
"""

from diagnosis.kconfig.changing import change
from diagnosis.kconfig.dotconfig import read_config, write_config
from diagnosis.kconfig.storage import options
from diagnosis.kconfig.tree import Option

__all__ = ["Option", "change", "options", "read_config", "write_config"]
