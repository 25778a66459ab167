"""Model files: from bytes to a Model, and back."""

from loopanalysis.formats.loading import load, parse
from loopanalysis.formats.saving import render

__all__ = ["load", "parse", "render"]
