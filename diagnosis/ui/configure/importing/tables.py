"""The preview as HTML: the file's rows beside the list that they give."""

from collections.abc import Iterable, Sequence
from html import escape

from diagnosis.configurator.imports import Use
from diagnosis.formats.requirements import Reading
from diagnosis.formats.requirements.columns import Columns
from diagnosis.formats.requirements.rows import Row
from diagnosis.ui import look

_ROWS, _COLUMNS, _LETTERS = 100, 12, 60
_ROLES = {"name": "features", "value": "wanted", "rank": "priority"}


def title(file: str, format: str) -> str:
    return f'<p class="import-title"><b>{escape(file)}</b><span>{escape(format)}</span></p>'


def preview(reading: Reading, rows: Sequence[Row] | None, use: Use) -> str:
    panes = []
    if reading.columns and (rows is None or not reading.columns[0].table.plain):
        panes.append(_source(reading.columns))
    if rows:
        panes.append(_result(rows, ranked=use != "base"))
    return f'<div class="import-preview">{"".join(panes)}</div>'


def _text(text: str) -> str:
    return escape(text if len(text) <= _LETTERS else f"{text[: _LETTERS - 1]}…")


def _pane(kind: str, caption: str, heads: str, rows: Iterable[str], total: int) -> str:
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    more = f'<p class="small">and {total - _ROWS:,} more rows</p>' if total > _ROWS else ""
    return (
        f'<section class="{kind}"><b>{caption}</b><div tabindex="0" role="region" '
        f'aria-label="{caption}"><table class="plain"><thead><tr>{heads}</tr></thead>'
        f"<tbody>{body}</tbody></table>{more}</div></section>"
    )


def _source(every: Sequence[Columns]) -> str:
    """The tables that have the columns of the first, each under its title if there are several."""
    columns = every[0]
    table, labels = columns.table, columns.labels
    roles = {columns.label(field): role for field, role in _ROLES.items()}
    shown = [at for at, label in enumerate(labels) if at < _COLUMNS or label in roles]
    marks = {at: ' class="mapped"' if labels[at] in roles else "" for at in shown}
    heads = "".join(
        f"<th{marks[at]}>{_text(labels[at])}<small>{_role(labels[at], roles)}</small></th>"
        for at in shown
    )
    tables = [other.table for other in every if other.labels[:2] == labels[:2]]
    rows = []
    for part in tables[:_ROWS]:
        if len(tables) > 1 and part.titles and part.titles[-1].text:
            text, line, _ = part.titles[-1]
            rows.append(
                f'<td>{line or ""}</td><td colspan="{len(shown)}"><b>{_text(text)}</b></td>'
            )
        for record in part.records[:_ROWS]:
            cells = "".join(f"<td{marks[at]}>{_text(record.cell(at))}</td>" for at in shown)
            rows.append(f"<td>{record.line}</td>{cells}")
    caption = "In the file, with its rows as columns" if table.across else "In the file"
    total = max(len(rows), sum(len(part.records) for part in tables))
    return _pane("import-source", caption, f"<th>Line</th>{heads}", rows[:_ROWS], total)


def _role(label: str, roles: dict[str | None, str]) -> str:
    """Nothing where the heading says it already."""
    role = roles.get(label, "")
    return "" if role.startswith(label.casefold()) and len(label) > 1 else role


def _decision(row: Row, *, base: bool) -> str:
    if row.feature is None:
        return look.chip("warning", "unknown")
    if row.selected is None:
        return look.chip("idle", "no preference")
    yes, no = ("set", "off") if base else ("wanted", "not wanted")
    return look.chip("want", yes) if row.selected else look.chip("refuse", no)


def _result(rows: Sequence[Row], *, ranked: bool) -> str:
    cells, place, lines = [], 0, any(row.line for row in rows[:_ROWS])
    for row in rows[:_ROWS]:
        counts = row.feature is not None and row.selected is not None
        place += counts
        value = f" = {row.value}" if not row.line and row.value not in ("y", "n", "") else ""
        cells.append(
            f"<td>{place if counts and ranked else ''}</td>"
            f"<td>{_text((row.feature or row.name) + value)}</td>"
            f"<td>{_decision(row, base=not ranked)}</td>" + f"<td>{row.line}</td>" * lines
        )
    heads = f"<th>{'#' * ranked}</th><th>Feature</th><th>Read as</th>" + "<th>Line</th>" * lines
    decided = [row.selected for row in rows if row.feature is not None]
    yes, no = ("wanted", "not wanted") if ranked else ("set", "off")
    caption = f"Read: {decided.count(True):,} {yes}, {decided.count(False):,} {no}"
    caption += ", most important first" * ranked
    return _pane("import-result", caption, heads, cells, len(rows))
