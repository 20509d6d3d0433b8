"""Step through the trees of a run."""

from diagnosis.ui.navigation import open_page
from diagnosis.ui.trace.page import show

open_page(show)
