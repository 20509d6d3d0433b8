"""FastDiagP: the preferred diagnosis of conflicting requirements on a feature model.

>>> model = load_model("smartwatch")
>>> wanted = [Requirement("Compass", True), Requirement("GPS", False)]
>>> (given_up,) = diagnose(model, wanted).diagnosis
>>> print(explain(model, given_up, wanted[:1]))
You want Compass, and Compass requires GPS.
"""

from importlib import import_module

from diagnosis.api.analysis import Anomalies, anomalies, redundant_constraints
from diagnosis.api.any_check import diagnose_with
from diagnosis.api.changes import change
from diagnosis.api.diagnoses import diagnose
from diagnosis.api.enumerating import alternatives
from diagnosis.api.generating import random_conflict, random_requirements
from diagnosis.api.models import (
    load_configuration,
    load_model,
    load_requirements,
    open_requirements,
)
from diagnosis.api.overruns import Overrun
from diagnosis.api.reasons import Conflict, explain, explain_all, forced, product
from diagnosis.api.results import Result
from diagnosis.api.simulating import simulate
from diagnosis.api.totals import Best, Range, best_product, total, total_range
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
from diagnosis.model.changes import Change, Changes, Configuration, Reason, Setting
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
    "Configuration",
    "Conflict",
    "DownloadError",
    "FastDiagPError",
    "FeatureModel",
    "InputError",
    "ListMapping",
    "MappingError",
    "ModelGivenError",
    "Overrun",
    "Range",
    "Reason",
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
    "diagnose",
    "diagnose_with",
    "explain",
    "explain_all",
    "forced",
    "load_configuration",
    "load_model",
    "load_requirements",
    "open_requirements",
    "product",
    "random_conflict",
    "random_requirements",
    "read_trace",
    "redundant_constraints",
    "release",
    "replay",
    "simulate",
    "total",
    "total_range",
    "write_dimacs",
    "write_trace",
    "write_uvl",
]
