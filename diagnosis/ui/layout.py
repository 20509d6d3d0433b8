"""Layout that the drawings share: where the nodes of a tree stand, and how wide a text is."""

from functools import lru_cache

_GAP = 10


@lru_cache(maxsize=256)
def centres(
    parents: tuple[int, ...], sides: tuple[int, ...], widths: tuple[int, ...]
) -> tuple[int, ...]:
    """Each node's x, with the root at 0. Parents are centred over their children, and subtrees
    stand as close as their outlines allow.

    A parent comes before its children, and the root's is -1. Siblings stand in the order of
    their `sides`.
    """
    children: list[list[int]] = [[] for _ in parents]
    for node in range(1, len(parents)):
        children[parents[node]].append(node)
    offsets = [0] * len(parents)
    # A subtree's left and right bounds on each level, from its root.
    outlines: dict[int, list[tuple[int, int]]] = {}
    for node in reversed(range(len(parents))):
        below: list[tuple[int, int]] = []
        shift = 0
        for child in sorted(children[node], key=sides.__getitem__):
            outline = outlines.pop(child)
            shared = list(zip(below, outline, strict=False))
            offsets[child] = shift = max((a[1] - b[0] + _GAP for a, b in shared), default=0)
            below = [
                *((a[0], b[1] + shift) for a, b in shared),
                *below[len(shared) :],
                *((left + shift, right + shift) for left, right in outline[len(shared) :]),
            ]
        middle, half = shift // 2, widths[node] // 2
        for child in children[node]:
            offsets[child] -= middle
        outlines[node] = [(-half, half), *((a - middle, b - middle) for a, b in below)]
    for node in range(1, len(parents)):
        offsets[node] += offsets[parents[node]]
    return tuple(offsets)


def text_width(text: str, size: float) -> float:
    """In pixels, on the generous side, for the app's font at this size."""

    def ems(sign: str) -> float:
        if sign in " ,.{}()iljtfI'":
            return 0.3
        return 1.0 if sign in "…mwMW" or sign > "\u2e7f" else 0.62 if sign.isupper() else 0.53

    return size * sum(map(ems, text))


def shortened(text: str, width: float, size: float) -> str:
    """The text, cut off with an ellipsis if it is wider than `width`."""
    if text_width(text[:200], size) <= width:
        return text
    text = text[:200]
    while text and text_width(text + "…", size) > width:
        text = text[:-1]
    return text + "…"
