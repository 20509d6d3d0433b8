"""The player: which step is shown, and which node is selected."""

from dataclasses import dataclass
from html import escape
from time import monotonic

import streamlit as st

from diagnosis.tracing.record import Trace
from diagnosis.tracing.steps import Step, steps_of
from diagnosis.tracing.trees import Node, fd_tree
from diagnosis.ui import session, widgets

_SECONDS_A_STEP = 1.4


@dataclass
class Player:
    """`selected` is a look-ahead tree's number, or None for the FD tree, and a node in it."""

    trace: Trace
    calls: list[Node]
    steps: list[Step]
    at: int
    selected: tuple[int | None, int] | None = None
    playing_since: float | None = None

    @property
    def step(self) -> Step:
        return self.steps[self.at]

    @property
    def last(self) -> int:
        return len(self.steps) - 1

    def go(self, to: int) -> None:
        self.at, self.selected, self.playing_since = max(0, min(self.last, to)), None, None

    def move(self, by: int) -> None:
        self.go(self.at + by)

    def toggle(self) -> None:
        was_playing = self.playing_since is not None
        self.go(0 if self.at == self.last else self.at)
        self.playing_since = None if was_playing else monotonic()


def player_for(trace: Trace) -> Player:
    """A new run starts at its end, with everything drawn, or at the step that the URL names."""
    state = session.current()

    def start() -> Player:
        steps = steps_of(trace)
        player = Player(trace, fd_tree(trace), steps, len(steps) - 1)
        wanted = state.arrival.pop("step", [""])[-1]
        if wanted.isascii() and wanted.isdigit():
            player.go(int(wanted[:9]) - 1)
        return player

    # The player holds its trace, so no other can take the identity.
    return state.memo("player", id(trace), start)


@st.fragment(run_every=_SECONDS_A_STEP)
def _tick(player: Player) -> None:
    if player.playing_since and monotonic() - player.playing_since > 0.8 * _SECONDS_A_STEP:
        player.move(1)
        player.playing_since = monotonic() if player.at < player.last else None
        st.rerun()


def show(player: Player) -> None:
    playing = player.playing_since is not None
    start, end = player.at == 0, player.at == player.last
    buttons = (
        ("First", "first_page", start, lambda: player.go(0)),
        ("Back", "chevron_left", start, lambda: player.move(-1)),
        (
            "Pause" if playing else "Play",
            "pause" if playing else "play_arrow",
            False,
            player.toggle,
        ),
        ("Forward", "chevron_right", end, lambda: player.move(1)),
        ("Last", "last_page", end, lambda: player.go(player.last)),
    )
    with st.container(key="player", gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            for number, (label, icon, disabled, action) in enumerate(buttons):
                st.button(
                    label,
                    f"player_{number}",
                    on_click=action,
                    type="primary" if number == 2 else "secondary",
                    icon=f":material/{icon}:",
                    disabled=disabled,
                )
            arguments = widgets.controlled("step", player.at + 1, lambda step: player.go(step - 1))
            st.slider("Step", 1, player.last + 1, label_visibility="collapsed", **arguments)
        place = f"<span>Step {player.at + 1:,} of {player.last + 1:,}</span>"
        st.html(f'<p class="narration" role="status">{place} {escape(player.step.sentence)}</p>')
    session.write_url(step=str(player.at + 1))


def keep_playing(player: Player) -> None:
    if player.playing_since is not None:
        _tick(player)
