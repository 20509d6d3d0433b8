"""The repair on the Tests tab: its rules, its diff, and the ways to accept, undo and trace it."""

import posixpath
import threading
from contextlib import suppress
from dataclasses import replace
from difflib import unified_diff
from html import escape
from itertools import islice
from typing import NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from diagnosis import debug
from diagnosis.configurator.loaded import LoadedModel
from diagnosis.configurator.sources import ModelSource
from diagnosis.debugging.changes import Drop
from diagnosis.debugging.output import in_own_text
from diagnosis.debugging.results import Repair
from diagnosis.debugging.uvl_edits import constraint_texts
from diagnosis.errors import StoppedError
from diagnosis.formats import read_model, write_uvl
from diagnosis.formats.decoding import decode
from diagnosis.model.wording import counted
from diagnosis.solving import Stop
from diagnosis.ui import loader, look, session, visitor, widgets
from diagnosis.ui.model import editor

_A_PAGE = 5
_DIFF_LINES = 400
_TRACE_SECONDS = 20


class Proposal(NamedTuple):
    """The repaired model's `files`, the main one first. If `anew`, it is not the author's text."""

    files: dict[str, bytes]
    diff: list[str]
    anew: bool


def protected(loaded: LoadedModel) -> dict[str, str]:
    """The words of the rules that the user protects in this model, by the rules' names."""
    return session.current().memo("protected rules", loaded.key, dict)


def propose(found: Repair, source: ModelSource, cancel: threading.Event) -> Proposal | None:
    """None if there is nothing to change, or if the model's file is not the place to change it."""
    model = found.original
    if not (found.drops or found.added) or model.kind.generated:
        return None
    name = editor.edited_name(model)
    files = editor.files_of(source) if model.format == "UVL" else {}
    if main := files.pop(model.source, None):
        path, before = posixpath.join(posixpath.dirname(model.source), name), decode(main, name)

        def with_main(text: str) -> dict[str, bytes]:
            return {path: text.encode(), **files}

        stop = Stop(cancel=cancel)
        if after := in_own_text(found, before, stop, lambda text: read_model(with_main(text))):
            return Proposal(with_main(after), _diff(before, after), anew=False)
    after = write_uvl(found.model)
    return Proposal({name: after.encode()}, _diff(write_uvl(model), after), anew=True)


def _diff(before: str, after: str) -> list[str]:
    lines = unified_diff(before.split("\n"), after.split("\n"), n=1, lineterm="")
    return list(islice(lines, 2, _DIFF_LINES + 3))


def show(loaded: LoadedModel, found: Repair, proposal: Proposal | None) -> None:
    kept = protected(loaded)
    if found.drops or found.added:
        parts = [f"drops {counted(len(found.drops), 'rule')}"] * bool(found.drops)
        parts += [f"adds {counted(len(found.added), 'constraint')}"] * bool(found.added)
        st.html(f'<h3 class="repair">The preferred repair {" and ".join(parts)}</h3>')
    rows = st.container(key="repair-rules", gap=None)
    added = zip(found.added, constraint_texts(found), strict=True)
    every: list[Drop | tuple[int, str]] = [*found.drops, *added]
    changes = widgets.page_of(every, _A_PAGE, "repair's rules")
    with rows:
        for change in changes:
            if isinstance(change, Drop):
                _dropped(change, kept, lines=not loaded.model.kind.generated)
            else:
                _row(look.chip("kept", "add"), change[1], f"for test {change[0]}")
        for name, words in kept.items():
            with _row(look.chip("protected", "protected"), words, ""):
                st.button(
                    "Unprotect",
                    f"unprotect {name}",
                    on_click=_unprotect,
                    args=(kept, name),
                    type="tertiary",
                )
    if found.impossible:
        limit = (
            "the tree's shape, another test or a protected rule"
            if kept
            else "the tree's shape or another test"
        )
        look.small(f"No repair can mend an impossible test, as it goes against {limit}.")
    if found.drops or found.added:
        _actions(found, proposal, tuple(kept))


def _unprotect(kept: dict[str, str], name: str) -> None:
    kept.pop(name, None)


def _row(chip: str, words: str, detail: str) -> DeltaGenerator:
    row = st.container(horizontal=True, vertical_alignment="center", wrap=False)
    text = f"{escape(words)}&ensp;<small>{escape(detail)}</small>"
    row.html(f'<div class="change"><span>{chip}</span><p>{text}</p></div>')
    return row


def _dropped(drop: Drop, kept: dict[str, str], *, lines: bool) -> None:
    line = f", line {drop.rule.line:,}" if drop.rule.line and lines else ""
    words = str(drop.rule)
    with _row(
        look.chip("lost", "drop"), words, drop.change or f"constraint {drop.constraint}{line}"
    ):
        st.button(
            "Protect",
            f"protect {drop.name}",
            on_click=kept.update,
            args=({drop.name: words},),
            type="tertiary",
        )


def _actions(found: Repair, proposal: Proposal | None, keep: tuple[str, ...]) -> None:
    with st.container(horizontal=True, gap="xsmall"):
        if proposal:
            st.button("Accept the repair", type="primary", on_click=_accept, args=(proposal,))
        traced = st.button("Open the run on Trace", icon=":material/account_tree:")
    if traced:
        _open_on_trace(found, keep)
    if not proposal:
        look.small("A program wrote this model, so the repair has to be made in its sources.")
        return
    st.html(_diff_html(proposal.diff))
    if proposal.anew:
        look.small("The repaired model is written anew, as one UVL file without your comments.")


def _diff_html(diff: list[str]) -> str:
    rows = []
    for line in diff[:_DIFF_LINES]:
        if line.startswith("@@"):
            rows.append(f"<small>Line {int(line.split()[1][1:].split(',')[0]):,}</small>")
        else:
            tag = {"-": "del", "+": "ins"}.get(line[0], "span")
            rows.append(f"<{tag}>{line[0]} {escape(line[1:])}</{tag}>")
    rows += ["<small>The rest is not shown.</small>"] * (len(diff) > _DIFF_LINES)
    label = 'role="group" aria-label="The repair as a diff" tabindex="0"'
    return f'<div class="diff" {label}><div>{"".join(rows)}</div></div>'


def _open_on_trace(found: Repair, keep: tuple[str, ...]) -> None:
    with st.spinner("Running DirectDebug…"), suppress(StoppedError):
        stop = Stop(_TRACE_SECONDS, visitor.left())
        run = debug(found.original, found.suite, keep=keep, reasons=0, cancel=stop, trace=True)
        if run.trace:
            st.session_state["opened"] = "the search for the repair", run.trace
            st.switch_page("pages/trace.py")
    look.note(f"A run with a trace takes longer than {_TRACE_SECONDS} seconds.", "warning")


def _change_to(source: ModelSource) -> None:
    """As Apply on the Edit tab does, unless that would take the place of a draft there."""
    state = session.current()
    own = state.selection.source.id
    if any(stored.id == own and stored.draft for stored in state.storage.models()):
        loader.request(replace(state.selection, source=source))
    else:
        loader.request_edit(source)


def _accept(proposal: Proposal) -> None:
    source = ModelSource.uploaded(proposal.files)
    st.session_state["repaired"] = source, session.current().selection.source
    _change_to(source)


def undo_offer() -> None:
    """For as long as the open model is the one that the last repair made."""
    repaired, before = st.session_state.get("repaired", (None, None))
    if repaired == session.current().selection.source:
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            look.note(f"The repair is made, in {repaired.name}.")
            st.button(
                "Undo the repair", icon=":material/undo:", on_click=_change_to, args=(before,)
            )
