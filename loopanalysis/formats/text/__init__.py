"""The project's own model text, which includes QPress's arrows."""

from loopanalysis.formats.common.interface import PARTS, Format, Writer
from loopanalysis.formats.text.reader import read_model_text
from loopanalysis.formats.text.writer import write_text

FORMAT = Format(read_model_text, writers=(Writer("text", write_text, tuple(PARTS), (".txt",), "model text"),))
