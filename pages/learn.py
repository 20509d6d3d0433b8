"""A walk through the smartwatch, from conflict to speculation."""

from diagnosis.ui.learn.page import show
from diagnosis.ui.navigation import open_page

open_page(show)
