"""See what each core did, and what more cores would gain."""

from diagnosis.ui.navigation import open_page
from diagnosis.ui.timing.page import show

open_page(show)
