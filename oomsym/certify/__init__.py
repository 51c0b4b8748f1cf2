"""The referees: Equation 1 on the full tree, and a checker for certificates.

They are small, plain and slow. They share no code with the eliminator, and compute with whole
sets by the paper's definitions: never with the two bounds or the rules of section 4.3.
"""

from oomsym.certify.checker import Check, check
from oomsym.certify.tree import Tree

__all__ = ["Check", "Tree", "check"]
