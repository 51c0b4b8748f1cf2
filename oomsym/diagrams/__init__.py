"""Influence diagrams: the immutable model, its validation, policies and random instances."""

from oomsym.diagrams.model import Diagram
from oomsym.diagrams.nodes import Chance, Decision, Kind, Node, Utility
from oomsym.diagrams.policies import Choice, Policy

__all__ = ["Chance", "Choice", "Decision", "Diagram", "Kind", "Node", "Policy", "Utility"]
