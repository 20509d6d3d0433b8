"""Writes small models in the formats that the project only reads.

Each writer returns the text with the model that it means, which lacks what the format cannot say.
"""

import json
from dataclasses import replace
from xml.sax.saxutils import quoteattr

from diagnosis.model import Constraint
from diagnosis.model.formula import Op, at_most_one, literals


def relations(model, parent):
    """(members, low, high), with one entry for each mandatory or optional child."""
    for group in model.groups_of.get(parent, ()):
        if group.kind in ("mandatory", "optional"):
            yield from (([member], int(group.kind == "mandatory"), 1) for member in group.members)
        else:
            yield group.members, group.low, group.high


def fold(formula, leaf, combine):
    if isinstance(formula, int):
        return leaf(formula) if formula > 0 else combine("not", [leaf(-formula)])
    if formula.kind == "atmost1":
        plain = at_most_one(formula.args) if len(formula.args) > 1 else 1
        return fold(plain, leaf, combine)
    return combine(formula.kind, [fold(arg, leaf, combine) for arg in formula.args])


def fama(model):
    def feature(tag, number):
        inner = ""
        for members, low, high in relations(model, number):
            kind, child = ("set", "grouped") if len(members) > 1 else ("binary", "solitary")
            children = "".join(feature(f"{child}Feature", member) for member in members)
            inner += f'<{kind}Relation name="r"><cardinality min="{low}" max="{high}"/>'
            inner += f"{children}</{kind}Relation>\n"
        return f"<{tag} name={name(number)}>{inner}</{tag}>"

    def name(literal):
        return quoteattr(model.feature(abs(literal)).name)

    pairs = [(abs((used := list(literals(c.formula)))[0]), used[-1]) for c in model.constraints]
    text = feature("feature", 1)
    for first, second in pairs:
        kind = "requires" if second > 0 else "excludes"
        text += f'<{kind} name="c" feature={name(first)} {kind}={name(second)}/>\n'
    constraints = tuple(Constraint(Op("implies", pair)) for pair in pairs)
    return replace(model, constraints=constraints), f"<feature-model>{text}</feature-model>"


def afm(model):
    def name(number):
        return model.feature(number).name

    def relation(members, low, high):
        if len(members) == 1 and high == 1:
            return name(members[0]) if low else f"[{name(members[0])}]"
        return f"[{low},{high}]{{{' '.join(map(name, members))}}}"

    def combine(kind, parts):
        return f"NOT {parts[0]}" if kind == "not" else f"({f' {kind.upper()} '.join(parts)})"

    lines = ["%Relationships"]
    for parent in sorted(model.groups_of, key=lambda number: (number != 1, -number)):
        parts = [relation(*found) for found in relations(model, parent)]
        lines.append(f"{name(parent)}: {' '.join(parts)};")
    lines += "%Constraints", *(fold(c.formula, name, combine) + ";" for c in model.constraints)
    return model, "\n".join(lines)


def terms(model, leaf, names):
    return [
        fold(c.formula, leaf, lambda kind, parts: {"type": names[kind], "operands": parts})
        for c in model.constraints
    ]


def flamapy(model):
    def name(number):
        return f'"{model.feature(number).name}"' if '"' not in raw(number) else raw(number)

    def raw(number):
        return model.feature(number).name

    def feature(number):
        found = []
        for members, low, high in relations(model, number):
            single = {(0, 1): "OPTIONAL", (1, 1): "MANDATORY"}
            several = {(1, len(members)): "OR", (0, 1): "MUTEX", (1, 1): "XOR"}
            kind = (several if len(members) > 1 else single).get((low, high), "CARDINALITY")
            children = list(map(feature, members))
            found.append({"type": kind, "card_min": low, "card_max": high, "children": children})
        return {"name": name(number), "abstract": "False", "relations": found}

    names = {kind: kind.upper() for kind in ("not", "and", "or", "implies")}
    trees = terms(
        model, lambda n: {"type": "FEATURE", "operands": [name(n)]}, names | {"iff": "EQUIVALENCE"}
    )
    return model, json.dumps({"features": feature(1), "constraints": [{"ast": t} for t in trees]})


def glencoe(model):
    """A feature has one kind of children, so several groups under it become optional."""
    groups = tuple(
        group._replace(kind="optional", low=0, high=len(group.members))
        if group.kind != "mandatory" and len(model.groups_of[group.parent]) > 1
        else group
        for group in model.groups
    )
    model = replace(model, groups=groups)
    entries = {
        f"id{f.number}": {"name": f.name, "optional": True, "type": "FEATURE"}
        for f in model.features
    }
    for group in groups:
        if group.kind == "mandatory":
            for member in group.members:
                entries[f"id{member}"]["optional"] = False
        elif group.kind != "optional":
            kind = {"or": "OR", "alternative": "XOR"}.get(group.kind, "GENOR")
            entries[f"id{group.parent}"] |= {"type": kind, "min": group.low, "max": group.high}

    def tree(number):
        children = [tree(f.number) for f in model.features if f.parent == number]
        return {"id": f"id{number}", "children": children}

    names = {kind: f"{kind.title()}Term" for kind in ("not", "and", "or", "implies")}
    names["iff"] = "EquivalentTerm"
    trees = terms(model, lambda n: {"type": "FeatureTerm", "operands": [f"id{n}"]}, names)
    document = {"features": entries, "tree": tree(1), "constraints": dict(enumerate(trees))}
    return model, json.dumps(document)


WRITERS = {"FaMa XML": fama, "AFM": afm, "flamapy JSON": flamapy, "Glencoe JSON": glencoe}
