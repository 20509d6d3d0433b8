"""A trace as versioned JSON. It holds the requirements' names, and so opens without the model."""

import json
import math
import re
from collections.abc import Callable
from dataclasses import fields, replace
from itertools import pairwise
from typing import Any, get_args

from diagnosis.algorithms import registry
from diagnosis.algorithms.sets import EMPTY, Set, contains, without
from diagnosis.errors import InputError
from diagnosis.formats.json_text import open_document
from diagnosis.formats.requirements.writers import as_json_list
from diagnosis.model import Requirement, limits
from diagnosis.tracing.events import Call
from diagnosis.tracing.record import Check, LookAheadCall, Lookup, Noun, Trace, Walk, ranges

VERSION = 2

_SETS = ("members", "c", "b", "rho", "result", "diagnosis", "core", "edge")
_LISTS_OF_SETS = ("phi", "conflicts", "diagnoses")
_LEFT_OUT_IF = {"error": "", "core": EMPTY, "edge": EMPTY, "same": None}
_SINCE_VERSION_2: dict[str, Any] = {
    "conflicts": [],
    "diagnoses": [],
    "limit": None,
    "noun": "requirement",
}


def write_trace(trace: Trace) -> str:
    document = {"format": "fastdiagp-trace", "version": VERSION, **_plain(trace)}
    return json.dumps(document, ensure_ascii=False, separators=(",", ":")) + "\n"


def _plain(event: Trace | Check | Lookup | Call | Walk | LookAheadCall) -> dict[str, Any]:
    plain = {}
    for name in (field.name for field in fields(event)):
        value = getattr(event, name)
        if name in _LEFT_OUT_IF and value == _LEFT_OUT_IF[name]:
            continue
        if name in _SETS and value is not None:
            value = ranges(value)
        elif name in _LISTS_OF_SETS:
            value = [ranges(part) for part in value]
        elif name == "requirements":
            value = as_json_list(value)
        elif name in ("checks", "lookups", "calls", "walks"):
            value = [_plain(item) for item in value]
        plain[name] = value
    return plain


def read_trace(data: bytes | str, file: str = "trace") -> Trace:
    data = data.encode(errors="surrogatepass") if isinstance(data, str) else data
    document = open_document(data, file, "trace", VERSION)
    if document["version"] == 1:
        document |= _SINCE_VERSION_2 | {"complete": not document.get("stopped")}
    reader = _Reader()
    try:
        return reader.trace(document)
    except KeyError as error:
        raise InputError(f"the trace is damaged: {reader.place} lacks {error}", file) from error
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"the trace is damaged at {reader.place}: {error}", file) from error


def _follows(trace: Trace, calls: object) -> bool:
    """Whether the algorithm, given the trace's answers, does what the trace says that it did."""
    answered = [trace.checks[lookup.check] for lookup in trace.lookups]
    if any(
        c.outcome is None or c.started is None or not contains(c.members, c.core) for c in answered
    ):
        return False
    events = trace.events
    return (
        [asked.b | asked.c for asked in events.questions] == [check.members for check in answered]
        and (events.answer is not None or bool(trace.stopped))
        and [_plain(call) for call in events.calls] == calls
    )


def _with_cores(checks: tuple[Check, ...]) -> tuple[Check, ...]:
    """Version 1 kept no cores, so this gives each check the part of its core that shows: what was
    set aside after it, and the requirement whose fall later brought that back."""
    cores = [EMPTY] * len(checks)
    aside: dict[Set, int] = {}
    for number, (check, following) in enumerate(pairwise(checks)):
        dropped = cores[number] = without(check.members, following.members)
        for restored in [members for members in aside if members & following.members]:
            cores[aside.pop(restored)] |= dropped
        aside[dropped] = number
    return tuple(replace(check, core=core) for check, core in zip(checks, cores, strict=True))


def _typed(value: Any, kind: type) -> Any:
    if type(value) is not kind:
        raise ValueError(f"{str(value)[:40]} is no {kind.__name__}")
    return value


def _among(value: Any, allowed: Any) -> Any:
    if (isinstance(allowed, range) and type(value) is not int) or value not in allowed:
        raise ValueError(f"{str(value)[:40]} is not possible here")
    return value


def _time(value: Any) -> float:
    if isinstance(value, str) or not (math.isfinite(value) and 0 <= value < 1e9):
        raise ValueError(f"{str(value)[:40]} is no time")
    return float(value)


def _maybe(value: Any, read: Callable[..., Any], *arguments: Any) -> Any:
    return None if value is None else read(value, *arguments)


class _Reader:
    """Checks every type and reference, so that no page has to doubt a trace."""

    def __init__(self) -> None:
        self.place = "its start"
        self._size = 0
        self._workers = self._checks = self._lookups = range(0)
        self._cases: tuple[str, ...] = ()

    def _each(self, item: Any, key: str, read: Callable[[Any], Any]) -> tuple[Any, ...]:
        found = []
        for index, event in enumerate(_typed(item[key], list), 1):
            self.place = f'item {index} of "{key}"'
            found.append(read(event))
        self.place = "its summary"
        return tuple(found)

    def _set(self, text: Any) -> Set:
        members = 0
        for part in filter(None, _typed(text, str).split(",")):
            low, _, high = part.partition("-")
            if not 1 <= int(low) <= int(high or low) <= self._size:
                raise ValueError(f"{part} is not among the requirements")
            members |= (1 << int(high or low)) - (1 << int(low) - 1)
        return members

    def trace(self, item: dict[str, Any]) -> Trace:
        requirements = self._each(
            item,
            "requirements",
            lambda r: Requirement(_typed(r["feature"], str), _typed(r["selected"], bool)),
        )
        self._size = _among(len(requirements), range(limits.REQUIREMENTS + 1))
        self._workers = range(_among(item["workers"], range(1, 1025)))
        checks = self._each(item, "checks", self._check)
        self._checks = range(len(checks))
        lookups = self._each(item, "lookups", self._lookup)
        self._lookups = range(len(lookups))
        algorithm = registry.algorithm(_typed(item["algorithm"], str))
        lookahead = registry.lookahead(_typed(item["lookahead"], str))
        self._cases = "", *lookahead.cases
        if item["version"] == 1 and algorithm.needs == "a core":
            checks = _with_cores(checks)
        trace = Trace(
            _typed(item["model"], str),
            requirements,
            algorithm.name,
            lookahead.name,
            len(self._workers),
            _among(item["max_gcc"], range(1, 1025)),
            _typed(item["parallel"], bool),
            _time(item["seconds"]),
            self._set(item["diagnosis"]),
            _typed(item["stopped"], str),
            _typed(item["simulated"], bool),
            self._each(item, "not_enforced", lambda notice: _typed(notice, str)),
            checks,
            lookups,
            (),
            self._each(item, "walks", self._walk),
            self._each(item, "conflicts", self._set),
            self._each(item, "diagnoses", self._set),
            _maybe(item["limit"], _among, range(1, 2**63)),
            _typed(item["complete"], bool),
            _among(item["noun"], get_args(Noun)),
        )
        if not _follows(trace, item["calls"]):
            raise ValueError("the calls do not follow from the checks")
        return replace(trace, calls=tuple(trace.events.calls))

    def _check(self, item: Any) -> Check:
        if (item["worker"] is None) != (item["started"] is None):
            raise ValueError("a check that started has a worker")
        return Check(
            self._set(item["members"]),
            _maybe(item["worker"], _among, self._workers),
            _time(item["queued"]),
            _maybe(item["started"], _time),
            _time(item["ended"]),
            _maybe(item["outcome"], _typed, bool),
            _typed(item["used"], bool),
            _typed(item.get("error", ""), str),
            self._set(item.get("core", "")),
        )

    def _lookup(self, item: Any) -> Lookup:
        check, hit = _among(item["check"], self._checks), _typed(item["hit"], bool)
        return Lookup(check, hit, _time(item["asked"]), _time(item["answered"]))

    def _walk(self, item: Any) -> Walk:
        calls: list[LookAheadCall] = []
        for call in _typed(item["calls"], list):
            effect = _among(call["effect"], ("new", "known", "cut"))
            if not re.fullmatch(r"1(\.[12])*", call["id"]):
                raise ValueError("a node's id has the form 1.2.1")
            calls.append(
                LookAheadCall(
                    call["id"],
                    _among(call["parent"], range(len(calls)) if calls else (None,)),
                    _maybe(call["assumed"], _typed, bool),
                    _among(call["case"], self._cases),
                    self._set(call["c"]),
                    self._set(call["b"]),
                    tuple(map(self._set, _typed(call["phi"], list))),
                    effect,
                    _among(call["check"], (None,) if effect == "cut" else self._checks),
                )
            )
        if not calls:
            raise ValueError("a look-ahead has at least one call")
        lookup = _among(item["lookup"], self._lookups)
        worker = _maybe(item["worker"], _among, self._workers)
        return Walk(lookup, worker, _time(item["started"]), _time(item["ended"]), tuple(calls))
