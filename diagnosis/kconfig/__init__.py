"""Kconfig: its files, its meaning, and the changes to a .config that survive `make olddefconfig`.

`kinds` is the way in. `evaluation` computes what make does with a .config, `search` finds the
lines to add, `reasons` says why, and `convert` makes a model of a source tree.
"""
