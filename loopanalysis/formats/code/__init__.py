"""A matrix or QPress's arrows, as they stand in R, Python, MATLAB or Mathematica. Nothing is run."""

from loopanalysis.formats.code.reader import read_code, refuse_code
from loopanalysis.formats.common.interface import Format

__all__ = ["FORMAT", "refuse_code"]

FORMAT = Format(read_code)
