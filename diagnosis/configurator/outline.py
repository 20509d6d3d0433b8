"""A model's tree in the compact form that the browser draws."""

from diagnosis.model import FeatureModel


def outline(model: FeatureModel) -> dict[str, object]:
    """Features go by number. `groups` maps a parent, or 0 for the top, to (label, members)."""
    top = [feature.number for feature in model.choices if not feature.parent]
    groups: dict[int, list[tuple[str, list[int]]]] = {0: [("", top)]}
    for group in model.groups:
        plain = model.kconfig and group.kind in ("mandatory", "optional")
        groups.setdefault(group.parent, []).append(("" if plain else group.label, [*group.members]))
    return {
        "names": ["", *(feature.name for feature in model.features)],
        "groups": groups,
        "folders": [f.number for f in model.choices if f.abstract and model.kconfig],
        "abstract": [f.number for f in model.choices if f.abstract],
        "hidden": [f.number for f in model.choices if f.hidden],
        "descriptions": {f.number: f.description for f in model.choices if f.description},
    }
