"""Below the workbench: the other ways out, and the finished product."""

from functools import partial

import pandas as pd
import streamlit as st

from diagnosis.api.explaining import product
from diagnosis.configurator.verdict import CLICK_SECONDS, Verdict
from diagnosis.formats.requirements.writers import writers
from diagnosis.model import FeatureModel, Requirement
from diagnosis.model.wording import counted, listing
from diagnosis.ui import look, session, widgets

_SIDE_BY_SIDE = 4
_ROWS = 14
_CHIPS = 60


def alternatives(model: FeatureModel, verdict: Verdict) -> None:
    if not verdict.given_up:
        look.empty(
            "No conflict, so nothing to choose", "When requirements clash, every way out is here."
        )
        return
    if not verdict.result.minimal:
        look.empty("The best way out is not known yet", "Search longer, and the others follow.")
        return
    state = session.current()
    start = state.memo("alternatives", verdict, lambda: 0)
    found = verdict.alternatives(model, start + _SIDE_BY_SIDE + 1)
    shown = found[start : start + _SIDE_BY_SIDE]
    if not shown:
        look.empty(
            "No way out keeps all that you must keep", "Release one of the pinned requirements."
        )
        return
    losers = [set(diagnosis) for diagnosis in shown]
    common = set.intersection(*losers) if len(shown) > 1 else set()
    varying = set.union(*losers) - common
    rows = [r for r in dict.fromkeys(verdict.selection.requirements) if r in varying]
    columns = st.columns(_SIDE_BY_SIDE)
    for number, (column, diagnosis) in enumerate(zip(columns, shown, strict=False), start + 1):
        with column.container(border=True):
            _card(number, diagnosis, rows)
            repaired = verdict.selection.without(diagnosis)
            st.button(
                "Choose this",
                f"choose_{number}",
                on_click=state.change,
                args=(repaired,),
                width="stretch",
            )
    if common:
        look.small(f"Each also gives up {listing([str(r) for r in shown[0] if r in common])}.")

    def turn(to: int) -> None:
        state.memos["alternatives"] = verdict, to

    with st.container(horizontal=True, vertical_alignment="center"):
        if start:
            st.button(
                "Better ones",
                icon=":material/chevron_left:",
                on_click=turn,
                args=(start - _SIDE_BY_SIDE,),
            )
        if len(found) > start + _SIDE_BY_SIDE:
            st.button(
                "Next ones",
                icon=":material/chevron_right:",
                on_click=turn,
                args=(start + _SIDE_BY_SIDE,),
            )
        else:
            look.small("There is no other way out that gives up nothing needless.")


def _card(number: int, diagnosis: tuple[Requirement, ...], rows: list[Requirement]) -> None:
    lost = set(diagnosis)
    lines = [look.decision(str(row), lost=row in lost) for row in rows[:_ROWS]]
    if len(rows) > _ROWS:
        lines.append(f'<p class="small">and {len(rows) - _ROWS:,} more that differ</p>')
    title = "1 · Preferred" if number == 1 else f"{number} · Alternative"
    head = f'<div><b>{title}</b><span class="small">gives up {len(diagnosis):,}</span></div>'
    st.html(f'<div class="rows alternative">{head}{"".join(lines)}</div>')


def outcome(model: FeatureModel, verdict: Verdict) -> None:
    values = session.current().memo(
        "product", verdict, lambda: product(model, verdict.kept, time_limit=CLICK_SECONDS)
    )
    numbers, asked = model.names.numbers, set(verdict.kept)
    chosen = [r for r in values if r.selected]
    chosen = [r for r in chosen if r in asked or not model.feature(numbers[r.feature]).abstract]
    added = counted(sum(r not in asked for r in chosen), "feature")
    look.small(
        f"A complete, valid product. It honours all that you keep and adds {added}, none needless."
    )
    if len(chosen) <= _CHIPS:
        chips = (look.chip("kept" if r in asked else "forced", r.feature) for r in chosen)
        st.html(f'<div class="chips product">{"".join(chips)}</div>')
    else:
        reasons = ["You asked for it" if r in asked else "Added" for r in chosen]
        table = pd.DataFrame({"Feature": [r.feature for r in chosen], "Why": reasons})
        st.dataframe(table, hide_index=True, height=280)

    lists = {
        "The product": ("product", values),
        "What you keep": ("repaired", verdict.kept),
        "All requirements": ("requirements", verdict.selection.requirements),
    }
    with st.container(horizontal=True, vertical_alignment="bottom"):
        which = st.segmented_control(
            "Download", lists, default="The product", required=True, key="which"
        )
        name, requirements = lists[which]
        for label, writer in writers(model, verdict.selection.modules).items():
            file = f"{look.file_stem(model)}-{name}.{writer.suffix}"
            widgets.download(label, file, partial(writer.write, model, requirements), writer.mime)
