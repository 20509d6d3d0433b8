"""The server's view of the browser's storage: what to write there, and what it is known to hold.

The server cannot reach that storage itself. It sends numbered orders to write, read or delete, and
repeats them until the browser reports them done. ui/browser/orders.js carries them out. The order
that stores an ordinary click asks for no report, which saves a round trip: it is simply repeated
until the next click's order replaces it.
"""

import hashlib
import json
import secrets
import time
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from diagnosis.configurator import links, records
from diagnosis.configurator.selection import Selection
from diagnosis.errors import InputError

# In Base64 a model must still fit into one of Streamlit's messages, which end at 200 MB.
LARGEST_MODEL = 100 * 2**20

_EARLIER = 5


class Stored(NamedTuple):
    """A selection that the browser has. `own` marks this tab's, and `time` is Unix time."""

    key: str
    model: str
    name: str
    uploaded: bool
    summary: str
    digest: str
    time: float
    own: bool


class StoredModel(NamedTuple):
    """`selections` begins with the one that the model opens with. A draft may come without any."""

    id: str
    name: str
    uploaded: bool
    selections: tuple[Stored, ...]
    draft: bool
    time: float


@dataclass
class _Order:
    serial: int
    action: dict[str, Any]
    selection: Selection | None = None


@dataclass
class _Reading:
    key: str
    parts: list[str] = field(default_factory=list)


def slot(model: str) -> str:
    """Where a tab keeps its selection for a model. A key is the tab's name, "-" and a slot."""
    return hashlib.sha256(model.encode()).hexdigest()[:8]


class Storage:
    """`problem` is "full", "refused" or "newer" while the browser cannot store something."""

    def __init__(self) -> None:
        self.problem = ""
        self._orders: list[_Order] = []
        self._serial = 0
        self._reading: _Reading | None = None
        self._reported: list[Stored] = []
        self._drafts: dict[str, tuple[str, float]] = {}
        self._blobs: set[str] = set()
        self._tests: dict[str, str] = {}
        self._own: dict[str, tuple[Selection, Stored]] = {}

    def _order(self, selection: Selection | None = None, **action: object) -> None:
        self._serial += 1
        self._orders.append(_Order(self._serial, action, selection))

    def keep(self, selection: Selection, chosen: links.Query | None = None) -> Stored:
        """Makes it this tab's selection for its model."""
        model = selection.source.id
        if model not in self._own or self._own[model][0] is not selection:
            record, place = records.to_record(selection, chosen), slot(model)
            self._orders = [order for order in self._orders if order.action.get("put") != place]
            if not too_large(selection):
                self._order(selection, put=place, record=record)
            about = record["name"], bool(record["files"]), record["summary"], record["digest"]
            self._own[model] = selection, Stored(place, model, *about, time.time(), own=True)
        return self._own[model][1]

    def set_aside(self, selection: Selection) -> None:
        """Keeps it as one of its model's earlier selections."""
        if not too_large(selection):
            record = records.to_record(selection)
            self._order(selection, put=secrets.token_hex(5), record=record, aside=True)

    def delete(self, model: str) -> None:
        """With all its selections and drafts."""
        self._own.pop(model, None)
        self._drafts.pop(model, None)
        self._tests.pop(model, None)
        self._reported = [stored for stored in self._reported if stored.model != model]
        self._order(delete=model)

    def delete_own(self, model: str) -> None:
        """Only this tab's selection. The model goes with its last one."""
        self._own.pop(model, None)
        self._reported = [s for s in self._reported if not (s.model == model and s.own)]
        self._order(drop=slot(model), store="selections")

    def delete_draft(self, model: str) -> None:
        """Only this tab's."""
        self._order(drop=slot(model), store="drafts")

    def read(self, key: str) -> None:
        """`receive` returns the selection once it has come."""
        self._orders = [order for order in self._orders if "read" not in order.action]
        self._reading = _Reading(key)
        self._order(read=key, part=0)

    def stop_reading(self) -> None:
        self._reading = None

    @property
    def reading(self) -> bool:
        return self._reading is not None

    def orders(self) -> dict[str, Any]:
        """For the browser. It is to `report` when it has done them."""
        wanted = {
            digest: make
            for order in self._orders
            if order.selection
            for digest, make in records.blobs(order.selection).items()
            if digest not in self._blobs
        }
        plain = all("put" in o.action and "aside" not in o.action for o in self._orders)
        return {
            "orders": [{"serial": order.serial, **order.action} for order in self._orders],
            "blobs": {digest: make() for digest, make in wanted.items()},
            "report": bool(wanted) or len(self._orders) > 1 or not plain,
        }

    def receive(self, report: dict[str, Any]) -> Selection | None:
        """Takes the browser's report. Raises InputError if what was to be read is of no use."""
        self.problem = str(report.get("problem", ""))
        self._blobs = set(map(str, report.get("blobs", ())))
        self._reported = [*filter(None, map(_stored, report.get("selections", ())))]
        self._drafts = {
            str(d.get("model")): (str(d.get("name")), d["time"] / 1000)
            for d in report.get("drafts", ())
            if isinstance(d.get("time"), int | float)
        }
        self._tests |= report.get("tests") or {}
        done = [order for order in self._orders if order.serial <= report.get("done", 0)]
        self._orders = self._orders[len(done) :]
        for order in done:
            # Another tab has deleted a model that this one still uses.
            if order.selection and order.serial in report.get("lacking", ()):
                place = order.action["put"]
                if all(other.action.get("put") != place for other in self._orders):
                    self._order(order.selection, **order.action)
        answer = report.get("answer")
        if answer and any(order.serial == answer["serial"] for order in done):
            return self._take(answer)
        return None

    def _take(self, answer: dict[str, Any]) -> Selection | None:
        if not (reading := self._reading):
            return None
        reading.parts.append(answer["text"])
        if answer["more"]:
            self._order(read=reading.key, part=len(reading.parts))
            return None
        self._reading = None
        try:
            found = json.loads("".join(reading.parts))
        except (ValueError, RecursionError):
            raise InputError("it is damaged") from None
        if not isinstance(found, dict):
            raise InputError("this browser no longer has it")
        return records.from_record(found.get("record"), found.get("blobs"))

    def at_hand(self, model: str) -> Selection | None:
        """This tab's selection for the model, if it has had one since the session began."""
        return self._own[model][0] if model in self._own else None

    def tests(self, model: str) -> str:
        """The tests that the user last had for the model."""
        if own := self.at_hand(model):
            return own.tests
        with suppress(InputError):  # Opening the stored selection says what is wrong with it.
            return links.unpack_tests(packed) if (packed := self._tests.get(model)) else ""
        return ""

    def find(self, key: str) -> Stored | None:
        return next((stored for stored in self._reported if stored.key == key), None)

    def latest(self) -> Stored | None:
        return max(self._reported, key=lambda stored: stored.time, default=None)

    def selections(self, model: str) -> list[Stored]:
        """This tab's own first, then the others that differ, from the newest."""
        found = [self._own[model][1]] if model in self._own else []
        others = [s for s in self._reported if s.model == model and not (found and s.own)]
        distinct: dict[str, Stored] = {}
        for stored in found + sorted(others, key=lambda s: (not s.own, -s.time)):
            distinct.setdefault(stored.digest, stored)
        return list(distinct.values())[: 1 + _EARLIER]

    def models(self) -> list[StoredModel]:
        """The most recently used first."""
        found = []
        for model in {*self._own, *(s.model for s in self._reported), *self._drafts}:
            name, when = self._drafts.get(model, ("", 0.0))
            selections = tuple(self.selections(model))
            if selections:
                name, when = selections[0].name, max(when, *(s.time for s in selections))
            uploaded = any(s.uploaded for s in selections)
            found.append(
                StoredModel(model, name, uploaded, selections, model in self._drafts, when)
            )
        return sorted(found, key=lambda model: -model.time)


def too_large(selection: Selection) -> bool:
    return sum(map(len, selection.source.packed.values())) > LARGEST_MODEL


def _stored(item: object) -> Stored | None:
    match item:
        case {
            "key": str(key),
            "model": str(model),
            "name": str(name),
            "files": str(files),
            "summary": str(summary),
            "digest": str(digest),
            "time": int(when) | float(when),
            "own": bool(own),
        }:
            return Stored(key, model, name, bool(files), summary, digest, when / 1000, own)
    return None
