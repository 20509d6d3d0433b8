"""HS-DAG: all minimal diagnoses, the smallest first, as the minimal hitting sets of the conflicts.

It is from Reiter, "A theory of diagnosis from first principles", 1987, as corrected by Greiner,
Smith and Wilkerson, 1989. Each node stands for giving up the requirements H on its path. If the
others still conflict, the node gets a conflict, and an edge for each of that conflict's members.

The conflicts come from QuickXplain, and so are minimal. The rule that prunes the graph when a
smaller conflict turns up inside a larger one therefore never applies, and is left out.

>>> run = Run(lambda c, b, rest: not (contains(b | c, 0b011) or contains(b | c, 0b101)))
>>> _ = hsdag(run, 0b111)
>>> [bin(diagnosis) for diagnosis in run.diagnoses]
['0b1', '0b110']
"""

from collections import deque
from functools import cache, partial

from diagnosis.algorithms.algorithm import Algorithm, Label, Listing, Run, Sentence, Tree
from diagnosis.algorithms.quickxplain import QUICKXPLAIN, preferred_conflict
from diagnosis.algorithms.sets import EMPTY, Set, contains, singles, without


def hsdag(run: Run, c: Set) -> Set:
    """Fills `run.diagnoses` and `run.conflicts`, and returns the first diagnosis."""
    nodes: set[Set] = set()
    edges = deque([(EMPTY, EMPTY)])
    members = cache(singles)
    while edges and len(run.diagnoses) != run.limit:
        parent, edge = edges.popleft()
        h = parent | edge
        run.enter(NEXT if h else ROOT, without(c, h), EMPTY, h, parent=parent, edge=edge)
        conflict = _label(run, c, h, nodes)
        nodes.add(h)
        edges += ((h, member) for member in reversed(members(conflict)))
    run.complete = not edges
    return run.diagnoses[0] if run.diagnoses else EMPTY


def _label(run: Run, c: Set, h: Set, nodes: set[Set]) -> Set:
    """The conflict on the node with the path H, or the empty set if nothing grows from it."""
    if h in nodes:
        return run.leave(SHARED, EMPTY)
    if smaller := next((found for found in run.diagnoses if contains(h, found)), EMPTY):
        return run.leave(CLOSED, EMPTY, diagnosis=smaller)
    if known := next((found for found in run.conflicts if not found & h), EMPTY):
        return run.leave(REUSED, known)
    # A run of its own, so that QuickXplain's checks show but its calls do not.
    if conflict := preferred_conflict(Run(partial(run.consistent, line="6")), without(c, h)):
        run.conflicts.append(conflict)
        return run.leave(NEW, conflict)
    if h:
        run.diagnoses.append(h)
    run.leave(DIAGNOSIS if h else NO_CONFLICT, h)
    return EMPTY


ROOT = Sentence("note", "1 2", "The root gives up nothing: H is empty.")
NEXT = Sentence("note", "2", "The next edge gives up {edge}, which leads to H = {rest}.")
SHARED = Sentence(
    "note",
    "3",
    "An earlier node has the same H = {rest}, so the edge leads there: the node is shared.",
    Label("shared", "", "closed", "an earlier node has this H"),
)
CLOSED = Sentence(
    "note",
    "4",
    "{rest} holds the diagnosis {diagnosis}, and so cannot be minimal: the node is closed.",
    Label("closed", "", "closed", "H holds {diagnosis}"),
)
REUSED = Sentence(
    "note",
    "5 8",
    "Giving up {rest} leaves the known conflict {result} whole, so it is reused, with no check.",
    Label("reused conflict", "", "lost", "H misses it, so no check"),
)
NEW = Sentence(
    "note",
    "6 8",
    "QuickXplain finds the new conflict {result}. A diagnosis must give up one of its members.",
    Label("new conflict", "", "lost", "found by QuickXplain"),
)
DIAGNOSIS = Sentence(
    "note",
    "7",
    "Without {rest}, no conflict is left, so that is a minimal diagnosis.",
    Label("diagnosis", "", "kept", "no conflict is left"),
)
NO_CONFLICT = Sentence(
    "note", "7", "There is no conflict, so nothing has to go.", Label("no conflict", "", "closed")
)

_HSDAG = """
start with the root, whose path H is ∅ | start with the root, which gives up nothing
for each path H, the shortest first | for each set H to give up, the smallest first
  if a node has H then lead the edge to it | if a node has the same H, share that node
  else if Δ ⊂ H for a diagnosis Δ then close | else if H holds a diagnosis, close the node
  else if X ∩ H = ∅ for a known X then reuse X | else if H misses a known conflict, reuse it
  else X ← QuickXplain(C ∖ H, B) | else look for a conflict in what is left
    if X = ∅ then H is a diagnosis | if there is none, H is a diagnosis
  add an edge to H ∪ {x} for each x ∈ X | add an edge for each member of the conflict
return(the diagnoses) | return the diagnoses
"""

HSDAG = Algorithm(
    name="hsdag",
    title="HS-DAG",
    about="Finds all minimal diagnoses from conflicts, the smallest first",
    code=hsdag,
    listings=(
        Listing("hsdag", "HS-DAG", "Reiter 1987, Greiner et al. 1989", "HsDag(C, B)", _HSDAG),
    ),
    finds="diagnoses",
    question=QUICKXPLAIN.question,  # Workers look ahead to the end of the search for one conflict.
    tree=Tree("Hitting-set graph", "Node", endings=(NEW, REUSED, DIAGNOSIS, CLOSED, SHARED)),
    rest="H",
)
