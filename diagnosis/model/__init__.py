"""Feature models, requirements, and the CNF that remembers each clause's rule."""

from diagnosis.model.attributes import Attribute
from diagnosis.model.bounds import Bound
from diagnosis.model.builder import ModelBuilder
from diagnosis.model.feature_model import FeatureModel
from diagnosis.model.parts import Constraint, Feature, Group, Requirement
from diagnosis.model.rules import Rule

__all__ = [
    "Attribute",
    "Bound",
    "Constraint",
    "Feature",
    "FeatureModel",
    "Group",
    "ModelBuilder",
    "Requirement",
    "Rule",
]
