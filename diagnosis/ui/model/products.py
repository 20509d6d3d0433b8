"""Counts a model's products in the background, so that the page never waits for the counter."""

from collections.abc import Callable
from pathlib import Path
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
from diagnosis.ui import es_modules, session

# Long enough for a count that is already known.
_WAIT_SECONDS = 0.02
_SCRIPT = Path(__file__).with_name("products.js")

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


@st.fragment
def total(loaded: LoadedModel) -> None:
    """One line. While it is pending, the browser has this fragment, and nothing else, run again."""
    line = _total_so_far(loaded)
    data = {"text": line or "Counting the products…", "pending": line is None}
    script = es_modules.script(_SCRIPT)
    show = st.components.v2.component("fastdiagp_products", js=script, isolate_styles=False)
    show(key="products", data=data, on_asked_change=lambda: None)
