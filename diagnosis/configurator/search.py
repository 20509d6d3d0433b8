"""Finds constraints without putting each of tens of thousands into words."""

from diagnosis.model import FeatureModel, Rule
from diagnosis.model.formula import literals


def constraints_about(model: FeatureModel, query: str) -> list[Rule]:
    """Those in which each word of the query is part of a feature's name or of the description."""
    found = [rule for rule in model.rules if rule.kind == "constraint"]
    for word in query.casefold().split():
        named = {f.number for f in model.features if word in f.name.casefold()}
        named |= {-number for number in named}
        found = [
            rule
            for rule in found
            if word in rule.description.casefold() or not named.isdisjoint(literals(rule.formula))
        ]
    return found
