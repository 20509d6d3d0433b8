"""FastDiagP: the preferred diagnosis of conflicting requirements on a feature model.

>>> model = load_model("smartwatch")
>>> wanted = [Requirement("Compass", True), Requirement("GPS", False)]
>>> (given_up,) = diagnose(model, wanted).diagnosis
>>> print(explain(model, given_up, wanted[:1]))
You want Compass, and Compass requires GPS.
"""

from importlib import import_module

from diagnosis.api.analysis import (
    Anomalies,
    Count,
    anomalies,
    count,
    random_conflict,
    random_requirements,
    redundant_constraints,
    share,
)
from diagnosis.api.any_check import conflict_with, diagnose_with
from diagnosis.api.changes import change
from diagnosis.api.diagnoses import alternatives, diagnose, hsdag, quickxplain, simulate
from diagnosis.api.models import (
    convert_kconfig,
    load_configuration,
    load_model,
    load_requirements,
    open_requirements,
)
from diagnosis.api.reasons import Conflict, explain, explain_all, forced, product
from diagnosis.api.repairs import debug
from diagnosis.api.results import ConflictResult, Contradiction, HittingSets, Result
from diagnosis.api.totals import Best, Overrun, Range, best_product, total, total_range
from diagnosis.checks.command import Command
from diagnosis.counting import CounterMissingError, NotCountedError
from diagnosis.debugging.results import Repair
from diagnosis.display import Displayed
from diagnosis.errors import (
    DownloadError,
    FastDiagPError,
    InputError,
    StoppedError,
    UnknownFeatureError,
    VoidModelError,
    WorkerError,
)
from diagnosis.formats import ListMapping, MappingError, RequirementList, write_dimacs, write_uvl
from diagnosis.formats.requirements import ModelGivenError
from diagnosis.model import Attribute, Bound, FeatureModel, Requirement, Rule
from diagnosis.model.changes import Change, Changes, Configuration, Setting
from diagnosis.model.reasons import Reason
from diagnosis.solving import Stop, release
from diagnosis.tracing import Trace, read_trace, replay, write_trace

# The figures are loaded only once a notebook asks for one.
Displayed.draw = lambda thing: import_module("diagnosis.ui.notebook").html(thing)

__all__ = [
    "Anomalies",
    "Attribute",
    "Best",
    "Bound",
    "Change",
    "Changes",
    "Command",
    "Configuration",
    "Conflict",
    "ConflictResult",
    "Contradiction",
    "Count",
    "CounterMissingError",
    "DownloadError",
    "FastDiagPError",
    "FeatureModel",
    "HittingSets",
    "InputError",
    "ListMapping",
    "MappingError",
    "ModelGivenError",
    "NotCountedError",
    "Overrun",
    "Range",
    "Reason",
    "Repair",
    "Requirement",
    "RequirementList",
    "Result",
    "Rule",
    "Setting",
    "Stop",
    "StoppedError",
    "Trace",
    "UnknownFeatureError",
    "VoidModelError",
    "WorkerError",
    "alternatives",
    "anomalies",
    "best_product",
    "change",
    "conflict_with",
    "convert_kconfig",
    "count",
    "debug",
    "diagnose",
    "diagnose_with",
    "explain",
    "explain_all",
    "forced",
    "hsdag",
    "load_configuration",
    "load_model",
    "load_requirements",
    "open_requirements",
    "product",
    "quickxplain",
    "random_conflict",
    "random_requirements",
    "read_trace",
    "redundant_constraints",
    "release",
    "replay",
    "share",
    "simulate",
    "total",
    "total_range",
    "write_dimacs",
    "write_trace",
    "write_uvl",
]
