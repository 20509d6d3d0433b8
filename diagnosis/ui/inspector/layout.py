"""Places the nodes of a tree: parents centred over their children, subtrees packed closely."""

from functools import lru_cache

_GAP = 10


@lru_cache(maxsize=256)
def centres(
    parents: tuple[int, ...], sides: tuple[int, ...], widths: tuple[int, ...]
) -> tuple[int, ...]:
    """Each node's x, with the root at 0.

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
