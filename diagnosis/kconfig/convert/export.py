"""Turns what Kconfiglib parsed into a Tree."""

import graphlib
from typing import Any

import kconfiglib as k

from diagnosis.errors import InputError
from diagnosis.kconfig.convert.source import HOST, Source
from diagnosis.kconfig.expressions import LETTERS, Expression, N, Value, Y, both, either, parts
from diagnosis.kconfig.tree import ARCH, Definition, Dialect, Option, Origin, Tree, pick_of


def export(source: Source, origin: Origin, dialect: Dialect, *, prose: bool) -> Tree:
    """Without `prose`, prompts and help texts are left out."""
    exporter = _Exporter(source, origin.arch, prose)
    entries = [exporter.option(symbol) for symbol in source.unique_defined_syms if symbol.orig_type]
    for choice in source.unique_choices:
        entries += exporter.choice(choice)
    unordered = Tree(origin, dialect, entries)
    numbers = {entry.name: index for index, entry in enumerate(entries)}
    inputs = {
        numbers[entry.name]: [numbers[name] for name in unordered.inputs(entry) if name in numbers]
        for entry in entries
    }
    try:
        order = list(graphlib.TopologicalSorter(inputs).static_order())
    except graphlib.CycleError as error:
        circle = (entries[index] for index in error.args[1][1:])
        path = ", ".join(f"{entry.name} ({entry.file}:{entry.line})" for entry in circle)
        raise InputError(f"options depend on each other in a circle: {path}") from error
    return Tree(origin, dialect, entries, order)


class _Exporter:
    def __init__(self, source: Source, arch: str, prose: bool) -> None:
        self._source = source
        self._arch = arch
        self._prose = prose
        self._choices = {c: f"choice {n}" for n, c in enumerate(source.unique_choices, 1)}

    def option(self, symbol: Any) -> Option:
        textual = symbol.orig_type not in (k.BOOL, k.TRISTATE)
        definitions = [self._definition(node, textual=textual) for node in symbol.nodes]
        option = Option(symbol.name, k.TYPE_TO_STR[symbol.orig_type], definitions)
        if symbol in self._source.transitional:
            option.role = "transitional"
        if symbol.choice and not textual:
            option.choice = self._choices[symbol.choice]
            if (symbol.choice.orig_type, symbol.orig_type) == (k.TRISTATE, k.BOOL):
                built_in = ["=", option.choice, Y]
                option.definitions = [
                    d._replace(depends=both(d.depends, built_in))
                    if node.parent.item is symbol.choice
                    else d
                    for d, node in zip(definitions, symbol.nodes, strict=True)
                ]
        if self._prose:
            prompt = next((node.prompt[0] for node in symbol.nodes if node.prompt), "")
            option.prompt = self._source.restored(prompt)
            option.help = "\n\n".join(dict.fromkeys(n.help for n in symbol.nodes if n.help))
        return option

    def choice(self, choice: Any) -> tuple[Option, Option]:
        name = self._choices[choice]
        typed = (symbol for symbol in choice.syms if symbol.orig_type in (k.BOOL, k.TRISTATE))
        members = list(dict.fromkeys(symbol.name for symbol in typed))
        definitions = [self._definition(node, textual=True) for node in choice.nodes]
        bare = [definition._replace(defaults=[]) for definition in definitions]
        mode = Option(name, "tristate" if choice.orig_type == k.TRISTATE else "bool", bare)
        mode.role, mode.members, mode.optional = "mode", members, choice.is_optional
        pick = Option(pick_of(name), "string", definitions, role="pick", choice=name)
        pick.members = members
        return mode, pick

    def _definition(self, node: Any, *, textual: bool) -> Definition:
        depends = self._expression(node.dep)
        inherited = parts(depends, "&&")

        def own(condition: Any) -> Expression:
            """Kconfiglib has added the entry's dependencies to each condition."""
            return both(
                *(p for p in parts(self._expression(condition), "&&") if p not in inherited)
            )

        value = self._operand if textual else self._expression
        return Definition(
            node.filename,
            node.linenr,
            depends,
            own(node.prompt[1]) if node.prompt else None,
            [(value(default), own(condition)) for default, condition in node.defaults],
            [] if textual else [(target.name, own(when)) for target, when in node.selects],
            [] if textual else [(target.name, own(when)) for target, when in node.implies],
            [(self._operand(a), self._operand(b), own(when)) for a, b, when in node.ranges],
        )

    def _expression(self, expression: Any) -> Expression:
        if isinstance(expression, k.Choice):
            return self._choices[expression]
        if not isinstance(expression, tuple):
            if HOST in expression.name:
                return "$" + self._source.restored(expression.name)
            if expression.is_constant:
                return int(expression.tri_value)
            return N if expression.orig_type in (k.INT, k.HEX, k.STRING) else str(expression.name)
        sign, *operands = expression
        if sign == k.NOT:
            return ["!", self._expression(operands[0])]
        if sign in (k.AND, k.OR):
            return (both if sign == k.AND else either)(*map(self._expression, operands))
        if any(HOST in item.name for item in operands):
            return "$" + self._source.restored(k.expr_str(expression))
        left, right = map(self._operand, operands)
        if left == f'"{self._arch}' and self._arch and operands[1].is_constant:
            left = ARCH
        return [k.REL_TO_STR[sign], left, right]

    def _operand(self, item: Any) -> Value:
        """A probe whose answer is text ends in a space, to tell it from one that says y or n."""
        if isinstance(item, tuple):  # conf warns of such a default, and leaves it empty.
            return '"'
        if HOST in item.name:
            return f"${self._source.restored(item.name)} "
        if item.is_constant:
            return LETTERS.index(item.name) if item.name in tuple(LETTERS) else f'"{item.name}'
        return str(item.name)
