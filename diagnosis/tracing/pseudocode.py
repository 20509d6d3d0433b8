"""Algorithms 1 to 4 in short, and the best-first look-ahead. A step names a line by its key."""

from typing import TypeAlias

# A title, and lines as (key, text).
Listing: TypeAlias = tuple[str, tuple[tuple[str, str], ...]]

FASTDIAG: Listing = (
    "FastDiag(C, B)",
    (
        ("start", "if C = ∅ or Consistent(B ∪ C)"),
        ("nothing", "  return ∅"),
        ("diagnosis", "return C ∖ FD(C, B, ∅)"),
    ),
)
FD: Listing = (
    "FD(C, B, ρ)",
    (
        ("ask", "if ρ ≠ ∅ and Consistent(B ∪ C)"),
        ("keep", "  return C"),
        ("drop", "if |C| = 1: return ∅"),
        ("split", "Split(C, Cl, Cr)"),
        ("", "Ω2 ← FD(Cl, B, Cr)"),
        ("", "Ω1 ← FD(Cr, B ∪ Ω2, Cl ∖ Ω2)"),
        ("join", "return Ω1 ∪ Ω2"),
    ),
)
CONSISTENT: Listing = (
    "Consistent(C, B, ρ)",
    (
        ("exist", "if not ExistCC(B ∪ C)"),
        ("", "  LookAhead(C, B, ⟨ρ⟩)"),
        ("lookup", "return LookUp(B ∪ C)"),
    ),
)
LOOKAHEADS: dict[str, Listing] = {
    "paper": (
        "LookAhead(C, B, φ)",
        (
            ("budget", "if curGCC = maxGCC: return"),
            ("add", "if not ExistCC(B ∪ C): AddCC(B ∪ C)"),
            ("", "assume consistent, with B ← B ∪ C:"),
            ("1.1", "  1.1 single φ1, in table: half of φ2"),
            ("1.2", "  1.2 single φ1: go on with φ1"),
            ("1.3", "  1.3 larger φ1: half of φ1"),
            ("", "assume inconsistent:"),
            ("2.1", "  2.1 larger C: half of C"),
            ("2.2", "  2.2 single C and φ1: φ1"),
            ("2.3", "  2.3 single C: half of φ1"),
        ),
    ),
    "best-first": (
        "LookAhead, best-first",
        (
            ("plan", "at a miss, and after each answer:"),
            ("likeliest", "  AddCC for FD's likeliest next check"),
            ("stop", "  until maxGCC checks are open"),
            ("", "  cancel every other check"),
        ),
    ),
}


def listings(lookahead: str, line: str) -> list[Listing]:
    """FD, and the function around or within it that holds the line."""
    others = FASTDIAG, LOOKAHEADS[lookahead]
    holder = next((item for item in others if any(key == line for key, _ in item[1])), None)
    return [FASTDIAG, FD] if holder is FASTDIAG else [holder or FD, CONSISTENT]
