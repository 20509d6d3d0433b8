"""The text of a model of any size, in each format: a root, one wide group, and constraints."""

import json
from collections.abc import Callable, Iterable

from diagnosis.formats import recognition


def _each(template: str, count: int, separator: str = "") -> str:
    """The template for n from 0, with `{0}` for n, `{1}` for half of n and `{2}` for a third."""
    return separator.join(template.format(n, n // 2, n // 3) for n in range(count))


def _uvl(members: int, rules: int) -> str:
    tree = "features\n\tR\n\t\talternative\n" + _each("\t\t\tF{0}\n", members)
    chain = _each("F{0}", rules, " | ")
    return f"{tree}constraints\n\t{chain}\n" + _each("\tF{0} => !F{1} | F{2}\n", rules)


def _featureide(members: int, rules: int) -> str:
    tree = _each('<feature name="F{0}"/>\n', members)
    listed = _each("<rule><imp><var>F{0}</var><not><var>F{1}</var></not></imp></rule>\n", rules)
    struct = f'<struct><alt name="R">{tree}</alt></struct>'
    return f"<featureModel>{struct}<constraints>{listed}</constraints></featureModel>"


def _sxfm(members: int, rules: int) -> str:
    tree = ":r R\n\t:g [1,1]\n" + _each("\t\t: Same (F{0})\n", members)
    listed = "<constraints>\n" + _each("c{0}: ~F{0} or ~F{1}\n", rules) + "</constraints>"
    return f"<feature_model><feature_tree>\n{tree}</feature_tree>{listed}</feature_model>"


def _fama(members: int, rules: int) -> str:
    group = '<cardinality min="1" max="1"/>' + _each('<groupedFeature name="F{0}"/>\n', members)
    listed = _each('<excludes name="c{0}" feature="F{0}" excludes="F{1}"/>\n', rules)
    tree = f'<feature name="R"><setRelation>{group}</setRelation></feature>'
    return f"<feature-model>{tree}{listed}</feature-model>"


def _afm(members: int, rules: int) -> str:
    tree = "%Relationships\nR: [1,1]{" + _each("F{0} ", members) + "};\n"
    chain = _each("F{0}", rules, " OR ")
    return f"{tree}%Constraints\n{chain};\n" + _each("F{0} IMPLIES NOT F{1} OR F{2};\n", rules)


def _template(document: object) -> str:
    """JSON for `_each`, where `F0` and `F1` stand for the n-th feature and the one halfway."""
    text = json.dumps(document).replace("{", "{{").replace("}", "}}")
    return text.replace("F0", "F{0}").replace("F1", "F{1}")


def _excludes(kind: str, leaf: str) -> object:
    return {"type": kind, "operands": [{"type": leaf, "operands": [n]} for n in ("F0", "F1")]}


def _object(parts: Iterable[str]) -> str:
    return "{" + ", ".join(parts) + "}"


def _glencoe(members: int, rules: int) -> str:
    entry = '"F{0}": ' + _template({"name": "F0", "optional": True, "type": "FEATURE"})
    table = _object(['"R": {"optional": false, "type": "XOR"}', _each(entry, members, ", ")])
    tree = _object(['"id": "R"', f'"children": [{_each(_template({"id": "F0"}), members, ", ")}]'])
    listed = _each('"{0}": ' + _template(_excludes("ExcludesTerm", "FeatureTerm")), rules, ", ")
    return _object([f'"features": {table}', f'"tree": {tree}', f'"constraints": {{{listed}}}'])


def _flamapy(members: int, rules: int) -> str:
    children = _each(_template({"name": "F0", "abstract": "False", "relations": []}), members, ", ")
    group = _object(['"type": "XOR"', f'"children": [{children}]'])
    tree = _object(['"name": "R", "abstract": "False"', f'"relations": [{group}]'])
    listed = _each(_template({"ast": _excludes("EXCLUDES", "FEATURE")}), rules, ", ")
    return _object([f'"features": {tree}', f'"constraints": [{listed}]'])


def _dimacs(members: int, rules: int) -> str:
    names = "c 1 R\n" + "".join(f"c {n + 2} F{n}\n" for n in range(members))
    clauses = "".join(f"-{n + 2} {n // 2 + 2} -{n // 3 + 2} 0\n" for n in range(rules))
    return f"{names}p cnf {members + 1} {3 * rules}\n{clauses * 3}"


# Each takes the number of features below the root, and of constraints (1 to that number).
WRITERS: dict[str, Callable[[int, int], str]] = {
    recognition.UVL: _uvl,
    recognition.FEATUREIDE: _featureide,
    recognition.SXFM: _sxfm,
    recognition.FAMA: _fama,
    recognition.AFM: _afm,
    recognition.GLENCOE: _glencoe,
    recognition.FLAMAPY: _flamapy,
    recognition.DIMACS: _dimacs,
}
