"""The paper's results as printed, and its experiment in the replay."""

from collections.abc import Mapping, Sequence
from functools import cache
from html import escape

import streamlit as st

from diagnosis.bench import published
from diagnosis.bench.simulations import ideal_speedup, like_the_papers, lookahead_titles
from diagnosis.ui import look, widgets
from diagnosis.ui.timing.simulated import LEVELLING

_CORES = [int(cores) for cores in published.SPEEDUP.columns]
_SIZES = list(published.REQUIREMENTS)


def _table(caption: str, heads: Sequence[str], rows: Mapping[str, Sequence[str]]) -> None:
    head = "".join(f'<th scope="col">{escape(text)}</th>' for text in heads)
    body = "".join(
        f'<tr><th scope="row">{escape(name)}</th>'
        f"{''.join(f'<td>{escape(cell)}</td>' for cell in cells)}</tr>"
        for name, cells in rows.items()
    )
    st.html(
        f'<div class="scrolls" role="region" tabindex="0" aria-label="{escape(caption)}">'
        f'<table class="plain"><caption>{escape(caption)}</caption>'
        f"<tr>{head}</tr>{body}</table></div>"
    )


def _cores(counts: Sequence[int]) -> list[str]:
    return [f"{count} core{'s' * (count > 1)}" for count in counts]


def _printed() -> None:
    def cell(size: int, cores: int) -> str:
        runtime = f"{published.TABLE_3[cores][size]:.2f} s"
        if cores == 1:
            return runtime
        speedup, efficiency = published.SPEEDUP[cores][size], published.EFFICIENCY[cores][size]
        return f"{runtime}\n{speedup:.2f}× · {efficiency:.2f}"

    left, right = st.columns([0.58, 0.42], gap="medium")
    with left:
        rows = {str(size): [cell(size, cores) for cores in (1, *_CORES)] for size in _SIZES}
        caption = "Table 3: runtime, speed-up · efficiency, with maxGCC = cores − 1"
        _table(caption, ["Diagnosis size", *_cores([1, *_CORES])], rows)
    with right:
        table = published.TABLE_4
        rows = {str(size): [f"{value:.2f} s" for value in table.loc[size]] for size in _SIZES}
        heads = ["Diagnosis size", *_cores([int(cores) for cores in table.columns])]
        _table("Table 4: runtime, with maxGCC = 7", heads, rows)


@cache
def _simulated(size: int, lookahead: str, cores: int) -> str:
    return f"{ideal_speedup(like_the_papers(size), lookahead, cores):.2f}×"


@st.fragment
def _replayed(diagnosis_size: int) -> None:
    nearest = min(_SIZES, key=lambda size: abs(size - diagnosis_size))
    size = st.segmented_control("Diagnosis size", _SIZES, default=nearest, required=True)
    titles = lookahead_titles()
    rows = {"The paper, measured": [f"{published.SPEEDUP[cores][size]:.2f}×" for cores in _CORES]}
    with widgets.progress("Simulating…") as progress:
        for lookahead, title in titles.items():
            cells = rows[f"{title} look-ahead, simulated"] = []
            for cores in _CORES:
                cells.append(_simulated(size, lookahead, cores))
                progress((len(rows) - 2 + len(cells) / len(_CORES)) / len(titles))
    _table("Speed-up over FastDiag, with maxGCC = cores − 1", ["", *_cores(_CORES)], rows)
    look.small(
        f"The simulated rows replay ten runs shaped like the paper's: the {published.CLAUSES:,} "
        f"clauses that its code also considers, then {published.REQUIREMENTS[size]} requirements, "
        "with the diagnosis at random places among them. All checks cost the same, and looking "
        "ahead and handing over cost nothing. So these rows show what the guesses alone allow, and "
        "do not fall as the measured row does. Your own run is not in this table."
    )
    look.small(LEVELLING)


def show(diagnosis_size: int) -> None:
    """`diagnosis_size` chooses the row of Table 3 that is replayed first."""
    look.note(
        "Its speed-up there is 1.28 to 1.65. With more cores maxGCC grows, and LookAhead, which is "
        "sequential, takes exponentially longer: on 32 cores FastDiagP is slower than FastDiag for "
        "diagnoses of 4, 8 and 16. Even its best figure, 1.74× on 16 cores, is little more than on "
        "8, as the added cores mostly run checks that FD never asks for. With maxGCC fixed at 7, "
        "cores beyond 8 gain nothing.",
        title="The paper finds 8 cores best.",
    )
    _printed()
    look.small(
        f"As printed in {published.CREDIT}. The authors measured ten requirement sets a row on "
        "Linux 2.6.33.3, with Sat4j on 32 virtual cores. Their code starts a JVM for each check, "
        "so these seconds cannot be compared with any above."
    )
    st.subheader("The same experiment in the replay")
    _replayed(diagnosis_size)
