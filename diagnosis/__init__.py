"""FastDiagP: the preferred diagnosis of conflicting requirements on a feature model.

>>> model = load_model("smartwatch")
>>> wanted = [Requirement("Compass", True), Requirement("GPS", False)]
>>> (loser,) = diagnose(model, wanted).diagnosis
>>> print(explain(model, loser, wanted[:1]))
You want Compass, and Compass requires GPS.
"""

from diagnosis.api.analysis import Anomalies, anomalies
from diagnosis.api.diagnosing import Result, alternatives, diagnose
from diagnosis.api.explaining import Conflict, explain, forced, product
from diagnosis.api.generating import random_conflict, random_requirements
from diagnosis.api.loading import load_model, load_requirements, open_requirements
from diagnosis.errors import (
    DownloadError,
    FastDiagPError,
    InputError,
    StoppedError,
    UnknownFeatureError,
    VoidModelError,
    WorkerError,
)
from diagnosis.formats import RequirementList, write_dimacs, write_uvl
from diagnosis.model import FeatureModel, Requirement, Rule
from diagnosis.solving import release
from diagnosis.tracing import Trace, read_trace, replay, write_trace

__all__ = [
    "Anomalies",
    "Conflict",
    "DownloadError",
    "FastDiagPError",
    "FeatureModel",
    "InputError",
    "Requirement",
    "RequirementList",
    "Result",
    "Rule",
    "StoppedError",
    "Trace",
    "UnknownFeatureError",
    "VoidModelError",
    "WorkerError",
    "alternatives",
    "anomalies",
    "diagnose",
    "explain",
    "forced",
    "load_model",
    "load_requirements",
    "open_requirements",
    "product",
    "random_conflict",
    "random_requirements",
    "read_trace",
    "release",
    "replay",
    "write_dimacs",
    "write_trace",
    "write_uvl",
]
