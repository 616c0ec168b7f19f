"""A constraint solver for XCSP3, XCSP 2.x and weighted instances."""

from arcwise._arcwise import __version__
from arcwise._solve import InstanceError, Result, Solution, UnsupportedError, solve

__all__ = ["InstanceError", "Result", "Solution", "UnsupportedError", "__version__", "solve"]
