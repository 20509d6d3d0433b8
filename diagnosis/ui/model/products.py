"""Counts a model's products in the background, so that the page never waits for the counter."""

import itertools
from collections.abc import Callable, Iterator
from html import escape
from threading import Event
from weakref import WeakKeyDictionary

import streamlit as st

from diagnosis import count, share
from diagnosis.configurator.jobs import Job
from diagnosis.configurator.loaded import LoadedModel
from diagnosis.counting import NotCountedError
from diagnosis.counting.wording import percentage
from diagnosis.errors import FastDiagPError
from diagnosis.model import FeatureModel
from diagnosis.ui import session

# Long enough for a count that is already known.
_WAIT_SECONDS = 0.02
_POLL_SECONDS = 0.7

# Why a model's count was given up, so that each visitor does not spend that time again.
_too_hard: WeakKeyDictionary[FeatureModel, str] = WeakKeyDictionary()


def _in_background(name: str, key: object, work: Callable[[Event], str]) -> str | None:
    """None until the work is done. The session's earlier work of this name is cancelled."""
    memos = session.current().memos
    known, job = memos.get(name, (None, None))
    if job is None or known != key or job.abandoned:
        if job:
            job.cancel.set()
        job = Job(lambda _, cancel: work(cancel))
        memos[name] = key, job
    return str(job.result()) if job.wait(_WAIT_SECONDS) else None


def _caveat(model: FeatureModel) -> str:
    return ", ignoring the rules that are not enforced" if model.not_enforced else ""


def _total(model: FeatureModel, cancel: Event) -> str:
    try:
        found = count(model, cancel=cancel)
    except NotCountedError as error:
        if error.reason != "cancelled":
            _too_hard[model] = str(error)
        return f"Products {error}"
    except FastDiagPError as error:
        return f"Products not counted: {error}"
    noun = "product" if found.products == 1 else "products"
    return f"{str(found).capitalize()} {noun}{_caveat(model)}"


def _share(model: FeatureModel, feature: str, cancel: Event) -> str:
    try:
        part = share(model, feature, cancel=cancel)
    except NotCountedError as error:
        return f"Its share of the products was {error}"
    except FastDiagPError as error:
        return f"Its share of the products was not counted: {error}"
    if part in (0, 1):
        return f"In {'every' if part else 'no'} product{_caveat(model)}"
    return f"In {percentage(part)} of all products{_caveat(model)}"


def _total_so_far(loaded: LoadedModel) -> str | None:
    if cause := _too_hard.get(model := loaded.model):
        return f"Products {cause}"
    return _in_background("total", loaded.key, lambda cancel: _total(model, cancel))


def share_of(loaded: LoadedModel, feature: str) -> tuple[str, bool]:
    """A line on the share of products that have the feature, and whether it is still to come.

    A share needs the total, so it waits for that, and is not tried where that was too hard.
    """
    model, line = loaded.model, None
    if _total_so_far(loaded):
        if model in _too_hard:
            return "Its share of the products is not counted", False
        key = loaded.key, feature
        line = _in_background("share", key, lambda cancel: _share(model, feature, cancel))
    return line or "Counting its share of the products…", line is None


def _show(line: str | None) -> None:
    text, busy = escape(line or "Counting the products…"), str(line is None).lower()
    st.html(f'<p class="products" role="status" aria-busy="{busy}">{text}</p>')


# Not a component with a timer: Streamlit merges its message with a click of the same moment, and
# then runs only the fragment, which loses the click.
@st.fragment(run_every=_POLL_SECONDS)
def _await_total(loaded: LoadedModel, calls: Iterator[int]) -> None:
    """The first call is part of the page's run, which must not be cut short."""
    if next(calls) and _total_so_far(loaded):
        st.rerun()  # Only a run of the whole page ends the polling.
    _show(None)


def total(loaded: LoadedModel) -> None:
    """One line, which is filled in when the count has ended."""
    if line := _total_so_far(loaded):
        _show(line)
    else:
        _await_total(loaded, itertools.count())
