"""How models, results and traces show themselves in Jupyter. None of it needs a server."""

from collections.abc import Iterable, Sequence
from functools import singledispatch
from html import escape

from diagnosis.api.results import ConflictResult, HittingSets, Result
from diagnosis.model import FeatureModel
from diagnosis.model.wording import counted, listing
from diagnosis.tracing import Trace
from diagnosis.ui import diagram
from diagnosis.ui.inspector import offline
from diagnosis.ui.inspector.options import Options

_INSPECTOR_HEIGHT, _DIAGRAM_HEIGHT = 640, 520
_MOST_ROWS = 30


@singledispatch
def html(thing: object) -> str | None:
    """None leaves it to Jupyter to print the thing."""
    return None


def _framed(page: str, title: str, height: int) -> str:
    """A frame keeps a page's styles, script and keys apart from the notebook and from others."""
    return (
        f'<iframe title="{escape(title)}" srcdoc="{escape(page)}" allow="fullscreen" '
        f'style="width: 100%; height: {height}px; border: 0"></iframe>'
    )


@html.register
def _model(model: FeatureModel) -> str:
    return _framed(diagram.page(model), f"Feature diagram of {model.source}", _DIAGRAM_HEIGHT)


@html.register
def _trace(trace: Trace) -> str:
    page = offline.document(trace, None, Options(standalone=True))
    return _framed(page, offline.title(trace), _INSPECTOR_HEIGHT)


@html.register(Result)
def _diagnosis(result: Result[object]) -> str:
    headline = f"Give up {len(result.diagnosis):,}" + ("" if result.minimal else ", or fewer")
    rows = _ranked(result.positions, result.diagnosis)
    return _report(result, headline, ("Rank", "Given up"), rows)


@html.register(ConflictResult)
def _conflict(result: ConflictResult[object]) -> str:
    headline = f"A {'minimal ' * result.minimal}conflict of {len(result.conflict):,}"
    rows = _ranked(result.positions, result.conflict)
    return _report(result, headline, ("Rank", "In the conflict"), rows)


@html.register(HittingSets)
def _diagnoses(result: HittingSets[object]) -> str:
    found = counted(len(result.diagnoses), "minimal diagnosis", "minimal diagnoses")
    headline = f"{found}, from {counted(len(result.conflicts), 'conflict')}"
    if not result.complete:
        headline += ". The search stopped early, and there may be more"
    rows = [(len(items), listing([*map(str, items)], longest=20)) for items in result.diagnoses]
    return _report(result, headline, ("Size", "Given up"), rows)


def _ranked(positions: Iterable[int], items: Iterable[object]) -> list[tuple[int, str]]:
    return [(position + 1, str(item)) for position, item in zip(positions, items, strict=False)]


def _report(
    result: Result[object] | ConflictResult[object] | HittingSets[object],
    headline: str,
    headings: tuple[str, str],
    rows: Sequence[tuple[int, str]],
) -> str:
    if not rows:
        headline = "No answer yet" if result.stopped else "There is no conflict"
    notes = [f"{counted(result.checks, 'check')} in {1000 * result.seconds:,.1f} ms."]
    if result.stopped:
        notes.append(f"The run was stopped ({result.stopped}).")
    if len(rows) > _MOST_ROWS:
        notes.append(f"The table has the first {_MOST_ROWS} of {len(rows):,}.")
    if result.not_enforced:
        notes.append(f"Not enforced: {' '.join(result.not_enforced)}")
    lines = [_row("th", *headings), *(_row("td", *row) for row in rows[:_MOST_ROWS])]
    table = f"<table>{''.join(lines)}</table>" if rows else ""
    # The classes keep MathJax from reading a name with dollar signs as a formula.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{headline}.</b> '
        f"{escape(' '.join(notes))}</p>{table}</div>"
    )


def _row(tag: str, number: object, text: str) -> str:
    return f'<tr><{tag}>{number}</{tag}><{tag} style="text-align: left">{escape(text)}</{tag}></tr>'
