"""The row above the workbench: model, examples, import, sharing and settings."""

from collections.abc import Callable
from dataclasses import replace
from urllib.parse import urlencode

import streamlit as st

from diagnosis import random_conflict
from diagnosis.algorithms import registry
from diagnosis.algorithms.algorithm import Algorithm
from diagnosis.algorithms.setup import LONG_LIST, MAX_GCC, MAX_WORKERS
from diagnosis.configurator import examples, links
from diagnosis.configurator.loaded import LOADED
from diagnosis.configurator.saved_file import write_selection
from diagnosis.configurator.selection import Settings
from diagnosis.model import FeatureModel
from diagnosis.model.wording import listing
from diagnosis.ui import loader, look, session, visitor, widgets, your_models
from diagnosis.ui.configure import importing

_EXAMPLES_AS_BUTTONS = 8
_AUTOMATIC = "automatic"


def show() -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="toolbar"):
        your_models.chooser()
        _menu("Examples", "lightbulb", _examples)
        with st.container(width="content", key="import-room"):
            importing.button()
        _menu("Share", "share", _share)
        _menu("Settings", "settings", _settings)


def _menu(label: str, icon: str, fill: Callable[[], None]) -> None:
    if menu := widgets.menu(label, icon):
        with menu, st.container(width=340):
            fill()


def _model() -> FeatureModel:
    return LOADED.get(session.current().selection.source).model


def _load_example(title: str) -> None:
    state = session.current()
    with session.reporting():
        state.take_example(examples.load(state.selection, title))
    widgets.renew("Examples")


def _load_random() -> None:
    state, values = session.current(), st.session_state
    with session.reporting():
        size = values["random_size"]
        count = max(size, values["random_count"])
        wanted = random_conflict(_model(), size, count, values["seed"], cancel=visitor.left())
        state.take_example(state.selection.starting_from(None).wanting(wanted))
    widgets.renew("Examples")


def _examples() -> None:
    entry = session.current().selection.source.entry()
    titles = list(entry.examples) if entry else []
    if len(titles) > _EXAMPLES_AS_BUTTONS:
        st.selectbox(
            "The paper's requirement sets",
            titles,
            index=None,
            placeholder="Choose a set",
            required=True,
            key="example",
            on_change=lambda: _load_example(st.session_state["example"]),
        )
    elif entry:
        for title in titles:
            icon = ":material/inventory_2:" if title in entry.bases else None
            st.button(title, icon=icon, width="stretch", on_click=_load_example, args=(title,))
    if entry and entry.path and not entry.complete:
        loader.offer_download(entry)
    with st.form("random", border=False):
        st.markdown("**A random conflict**")
        row = st.container(horizontal=True, gap="xsmall", wrap=False, key="random-numbers")
        row.number_input("Requirements", 1, 2000, 12, key="random_count", persist_state="session")
        row.number_input("To give up", 1, 200, 2, key="random_size", persist_state="session")
        row.number_input("Seed", 0, 10**9, 1, key="seed", persist_state="session")
        st.form_submit_button(
            "Generate", icon=":material/casino:", width="stretch", on_click=_load_random
        )


def _share() -> None:
    selection = session.current().selection
    own = bool(selection.source.digest)
    parts = ["your model" if own else "the model's name", "the ranked requirements"]
    parts += ["the base"] * bool(selection.base) + ["the tests"] * bool(selection.tests)
    if query := session.current().link():
        st.markdown(f"**Link** with {listing([*parts, 'the settings'])}")
        text = urlencode(query, doseq=True)
        st.code(f"{st.context.url}?{text}", language=None)
        if own:
            look.small(
                f"It takes {len(text):,} of the {links.LONGEST:,} characters that a link may have. "
                "Whoever gets the link gets the model."
            )
    else:
        look.note(
            f"This is too large for a link, which holds {links.LONGEST:,} characters after "
            f"compression. Share the saved file, which has {listing(parts)}."
        )
    file = f"{look.file_stem(selection.source.name)}.fastdiagp.json"
    widgets.download("Save file", file, lambda: write_selection(selection), "application/json")
    st.caption("Open a saved file with Import.")


def _choose_algorithm(name: str) -> None:
    """Automatic clears the other settings too, since any of them would fix the algorithm."""
    state = session.current()
    chosen = Settings() if name == _AUTOMATIC else replace(state.selection.settings, algorithm=name)
    state.change(replace(state.selection, settings=chosen))


def _settings() -> None:
    chosen = session.current().selection.settings
    settings, algorithms = chosen.for_diagnosis(), registry.algorithms("diagnosis")
    usual, for_long_lists = registry.DEFAULT, registry.FOR_LONG_LISTS
    titles = {_AUTOMATIC: "Automatic"} | {name: one.title for name, one in algorithms.items()}
    automatic = f"{usual.title}, or {for_long_lists.title} above {LONG_LIST} requirements"
    shown = settings.algorithm or (_AUTOMATIC if settings == Settings() else usual.name)
    st.radio(
        "Algorithm",
        titles,
        format_func=titles.__getitem__,
        captions=[automatic, *(one.about for one in algorithms.values())],
        **widgets.controlled("algorithm", shown, _choose_algorithm),
    )
    look.small("All give the same diagnosis. With a base, only Trace and Timing use it.")
    if chosen.algorithm and chosen.algorithm not in algorithms:
        title = registry.algorithm(chosen.algorithm).title
        look.note(f"{title} is chosen on Trace. Configure cannot use it, and runs Automatic.")
    elif shown in algorithms and algorithms[shown].speculates:
        _speculation(algorithms[shown], settings)


def _speculation(algorithm: Algorithm, settings: Settings) -> None:
    lookaheads = registry.lookaheads(algorithm)
    st.segmented_control(
        "Look-ahead",
        lookaheads,
        format_func=lambda name: lookaheads[name].title,
        required=True,
        **widgets.setting("lookahead", settings.lookahead or registry.DEFAULT_LOOKAHEAD.name),
    )
    numbers = {"workers": ("Workers", MAX_WORKERS), "max_gcc": ("Checks ahead", MAX_GCC)}
    for column, (name, (label, most)) in zip(st.columns(2), numbers.items(), strict=True):
        arguments = widgets.setting(name, getattr(settings, name))
        column.number_input(label, 1, most, None, placeholder="Automatic", **arguments)
