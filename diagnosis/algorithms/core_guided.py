"""Core-guided diagnosis: the preferred diagnosis from the conflicts that a solver names.

When a check fails, a SAT solver also gives a core: some of the requirements that already conflict.
The algorithm sets the core's least important member aside, and checks again. That member has to
stay aside only while the rest of its core is kept. So when one of those is set aside too, it comes
back. Only the last check is a consistent one, which is the costly kind.

At the end the kept set is consistent, and each requirement that is set aside conflicts with more
important kept ones, which defines the preferred diagnosis. The loop ends because each round sets
one requirement aside and brings back only less important ones.
"""

from diagnosis.algorithms.algorithm import Algorithm, Listing, Run, Sentence
from diagnosis.algorithms.sets import EMPTY, Set, last, single, without


def core_guided(run: Run, c: Set) -> Set:
    """The preferred diagnosis of C, given that the empty set is consistent."""
    kept = c
    causes: dict[Set, Set] = {}  # each requirement that is set aside, and the rest of its core
    all_causes = EMPTY
    while c and (core := run.find_core(kept, without(c, kept), line="2")):
        dropped, restored = single(last(core)), EMPTY
        if dropped & all_causes:
            for other in [other for other, cause in causes.items() if cause & dropped]:
                restored |= other
                del causes[other]
        causes[dropped] = without(core, dropped)
        all_causes |= causes[dropped]
        kept = without(kept, dropped) | restored
        run.hold(kept, EMPTY, without(c, kept))
        run.say(SWAP if restored else SET_ASIDE, dropped=dropped, restored=restored)
    return without(c, kept)


_LAST = "The conflict's least important member, {dropped}, is set aside"
SET_ASIDE = Sentence("drop", "3", _LAST + ".")
SWAP = Sentence("drop", "3 4", _LAST + ", and {restored} comes back.")

_CORE = """
Δ ← ∅ | start with all requirements
while ¬Consistent(B ∪ (C ∖ Δ)) do | while those that remain are inconsistent
  add the core's least important member to Δ | set aside the last of the conflict found
  take out of Δ what was there because of it | bring back what was set aside for it
return(Δ) | give up what is still set aside
"""

CORE = Algorithm(
    name="core",
    title="Core-guided",
    about="Follows the conflicts that the solver names",
    code=core_guided,
    listings=(Listing("core", "Core-guided", "Not in the paper", "CoreGuided(C, B): Δ", _CORE),),
    needs="a core",
    rest="Δ",
)
