"""Arranges options in a tree that forbids nothing which the constraints allow.

A child implies its parent, while `select` can turn on an option in a closed menu. So an option
goes under a menu's option only if the constraints already entail that; else under its folder.
"""

from collections.abc import Callable, Iterator, Sequence
from pathlib import PurePosixPath
from typing import Any, NamedTuple

import kconfiglib as k

from diagnosis.kconfig.convert.semantics import exclusive_members
from diagnosis.kconfig.convert.source import is_option

ROOT = ""


class Placement(NamedTuple):
    """Options under one parent: a single one, or the members of a choice."""

    parent: str
    options: list[str]


def folder_above(folder: str) -> str:
    above = PurePosixPath(folder).parent
    return f"{above}/" if above.name else ROOT


def place(options: Sequence[Any], entails: Callable[[Any, Any], bool]) -> list[Placement]:
    parents: dict[str, str] = {}
    placements = []
    for option in options:
        if option.name in parents:
            continue
        together = [option]
        if option.choice and option.choice.orig_type == k.BOOL:
            members = exclusive_members(option.choice)
            together = members if option in members else together
        node = next((node for node in option.nodes if node.prompt), option.nodes[0])
        names = [member.name for member in together]
        fitting = (
            menu.name
            for menu in _menus_above(node)
            if not set(names).intersection(_path(menu.name, parents))
            if all(entails(member, menu) for member in together)
        )
        parent = next(fitting, folder_above(node.filename))
        parents |= dict.fromkeys(names, parent)
        placements.append(Placement(parent, names))
    return placements


def _menus_above(node: Any) -> Iterator[Any]:
    while node := node.parent:
        if is_option(node.item):
            yield node.item


def _path(name: str, parents: dict[str, str]) -> Iterator[str]:
    yield name
    while name in parents:
        name = parents[name]
        yield name
