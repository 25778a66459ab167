"""Model files: from bytes to a Model."""

from loopanalysis.formats.assumptions import parse_assumptions
from loopanalysis.formats.loading import load, parse

__all__ = ["load", "parse", "parse_assumptions"]
