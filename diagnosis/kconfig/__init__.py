"""Kconfig: its files, its meaning, and the changes to a .config that survive `make`."""

from diagnosis.kconfig.dotconfig import read_config, write_config

__all__ = ["read_config", "write_config"]
