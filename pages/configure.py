"""Pick requirements, and see the way out when they conflict."""

from diagnosis.ui.configure.page import show
from diagnosis.ui.navigation import open_page

open_page(show)
