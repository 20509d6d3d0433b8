"""A course from conflicts to speculation, on the smartwatch or on a model of your own."""

from diagnosis.ui.learn.page import show
from diagnosis.ui.navigation import open_page

open_page(show)
