"""The sections of a report. Each is a module that ends in `SECTION = ...`, and one line here.

This list stays light, since `--help` reads it. A module is loaded when its section is chosen.
"""

from typing import NamedTuple


class Listed(NamedTuple):
    by_default: bool = True
    needs_draws: bool = False
    printed: bool = True  # if not, a document has it only when --sections names it


# In the order of the report. A section's module and its key in JSON have "_" for "-".
SECTIONS = {
    "signs": Listed(),
    "model": Listed(),
    "conditions": Listed(),
    "scenarios": Listed(),
    "stability": Listed(),
    "rules": Listed(),
    "predictions": Listed(),
    "input-output": Listed(),
    "measure": Listed(needs_draws=True),
    "simulation": Listed(needs_draws=True),
    "comparison": Listed(needs_draws=True),
    "survey": Listed(needs_draws=True),
    "leave-one-out": Listed(by_default=False, needs_draws=True),
    "net-effects": Listed(),
    "time-series": Listed(),
    "sensitivity": Listed(),
    "reliability": Listed(printed=False),
    "loops": Listed(printed=False),
    "structure": Listed(printed=False),
    "life-expectancy": Listed(printed=False),
}
