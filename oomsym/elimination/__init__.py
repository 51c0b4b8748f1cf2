"""The fast solver: plan from scopes alone, then one bucket eliminator over an algebra."""

from oomsym.elimination.planning import Plan
from oomsym.elimination.rules import Rule
from oomsym.elimination.solution import Solution, expected_utility, plan, solve

__all__ = ["Plan", "Rule", "Solution", "expected_utility", "plan", "solve"]
