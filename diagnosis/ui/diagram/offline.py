"""The diagram as an HTML page that needs no server, which is how a notebook shows a model."""

from diagnosis.model import FeatureModel
from diagnosis.ui.diagram import assets
from diagnosis.ui.diagram.branches import tree_of
from diagnosis.ui.diagram.problem import Problem
from diagnosis.ui.diagram.reply import reply
from diagnosis.ui.diagram.view import View
from diagnosis.ui.offline import document

# Nothing can be unfolded later, so a model of up to this many features is drawn whole.
_WHOLE = 150


def page(model: FeatureModel, problem: Problem | None = None) -> str:
    """The text of the file. It pans, zooms and saves pictures, but does not fold or search."""
    tree = tree_of(model)
    steps = (["unfold all", tree.top],) if len(tree.features) <= _WHOLE else ()
    diagram = reply(model, View(steps=steps), problem)
    data = {
        "diagram": diagram,
        "model": tree.digest,
        "css": assets.css(),
        "height": "calc(100dvh - 20px)",
        "scrolls": True,
        "picks": False,
    }
    return document(diagram["title"], assets.script(), data)
