"""A trace as versioned JSON. It holds the requirements' names, and so opens without the model."""

import json
import math
import re
from collections.abc import Callable
from dataclasses import fields
from typing import Any

from diagnosis.algorithms.fastdiagp import LOOKAHEADS
from diagnosis.algorithms.sets import Set
from diagnosis.errors import InputError
from diagnosis.formats.json_text import open_document
from diagnosis.formats.requirements.writers import as_json_list
from diagnosis.model import Requirement, limits
from diagnosis.tracing.record import (
    HALVING,
    TITLES,
    Check,
    FdCall,
    LookAheadCall,
    Lookup,
    Trace,
    Walk,
    ranges,
)
from diagnosis.tracing.recorder import fd_calls

VERSION = 1

_SETS = ("members", "c", "b", "rho", "result", "diagnosis")
_CASES = ("", "1.1", "1.2", "1.3", "2.1", "2.2", "2.3")


def write_trace(trace: Trace) -> str:
    document = {"format": "fastdiagp-trace", "version": VERSION, **_plain(trace)}
    return json.dumps(document, ensure_ascii=False, separators=(",", ":")) + "\n"


def _plain(event: Trace | Check | Lookup | FdCall | Walk | LookAheadCall) -> dict[str, Any]:
    plain = {}
    for name in (field.name for field in fields(event)):
        value = getattr(event, name)
        if name == "error" and not value:
            continue
        if name in _SETS and value is not None:
            value = ranges(value)
        elif name == "phi":
            value = [ranges(part) for part in value]
        elif name == "requirements":
            value = as_json_list(value)
        elif name in ("checks", "lookups", "calls", "walks"):
            value = [_plain(item) for item in value]
        plain[name] = value
    return plain


def read_trace(data: bytes, file: str = "trace") -> Trace:
    document = open_document(data, file, "trace", VERSION)
    reader = _Reader()
    try:
        return reader.trace(document)
    except KeyError as error:
        raise InputError(f"the trace is damaged: {reader.place} lacks {error}", file) from error
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"the trace is damaged at {reader.place}: {error}", file) from error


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
        algorithm = _among(item["algorithm"], tuple(TITLES))
        calls = fd_calls(self._size, checks, lookups) if algorithm in HALVING else ()
        asked = [call.b | call.c for call in calls if call.lookup is not None]
        answered = [checks[lookup.check] for lookup in lookups]
        if any(check.outcome is None or check.started is None for check in answered) or (
            calls
            and (
                asked != [check.members for check in answered]
                or (calls[0].result is None and not item["stopped"])
                or [_plain(call) for call in calls] != item["calls"]
            )
        ):
            raise ValueError("the calls do not follow from the checks")
        return Trace(
            _typed(item["model"], str),
            requirements,
            algorithm,
            _among(item["lookahead"], tuple(LOOKAHEADS)),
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
            calls,
            self._each(item, "walks", self._walk),
        )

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
                    _among(call["case"], _CASES),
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
