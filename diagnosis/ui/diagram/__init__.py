"""The feature diagram: a model top down in the FODA notation, with a problem marked on it.

The browser (js/) reports a `View`. `branches` decides from it which features are drawn, `drawing`
turns those into shapes, and `reply` adds the legend and the constraints. So what is sent depends on
what is open, and not on the size of the model.

`component.mount` puts a diagram on a page of the app, and is all that needs Streamlit.
`page` makes an HTML file of one.
"""

from diagnosis.ui.diagram.assets import css
from diagnosis.ui.diagram.offline import page
from diagnosis.ui.diagram.problem import Problem, problem_of
from diagnosis.ui.diagram.reply import reply
from diagnosis.ui.diagram.view import View

__all__ = ["Problem", "View", "css", "page", "problem_of", "reply"]
