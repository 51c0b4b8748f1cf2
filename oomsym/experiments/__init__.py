"""The study of section 6: how good are the policies of an abstraction, in the real diagram?"""

from oomsym.experiments.study import Study
from oomsym.experiments.sweep import sweep

__all__ = ["Study", "sweep"]
