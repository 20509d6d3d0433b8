"""Choose, upload, edit and inspect a model."""

from diagnosis.ui.model.page import show
from diagnosis.ui.navigation import open_page

open_page(show)
