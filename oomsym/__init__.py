"""Order-of-magnitude decision theory, after Marinescu and Wilson."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from oomsym.calculus import Value, ValueSet, oom
    from oomsym.calculus.reals import ExtendedReal, eps
    from oomsym.calculus.thresholds import threshold
    from oomsym.errors import OomsymError
    from oomsym.language import evaluate
    from oomsym.prover import prove

# Each name is imported on first use: sympy and z3 take longer to load than most commands to run.
_HOMES = {
    "calculus": ["Value", "ValueSet", "oom"],
    "calculus.reals": ["ExtendedReal", "eps"],
    "calculus.thresholds": ["threshold"],
    "errors": ["OomsymError"],
    "language": ["evaluate"],
    "prover": ["prove"],
}

__all__ = [
    "ExtendedReal",
    "OomsymError",
    "Value",
    "ValueSet",
    "eps",
    "evaluate",
    "oom",
    "prove",
    "threshold",
]


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"oomsym.{home}"), name)
    raise AttributeError(f"module 'oomsym' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
