"""Symbolic queries on the plankton model: `python examples/query.py`."""

from pathlib import Path

import loopanalysis as la

model = la.load(Path(__file__).with_name("plankton.txt"))
print(la.predictions(model).weights, end="\n\n")

entry = la.response(model, of="Bacteria", to="Phytoplankton")
for cycle in entry.cycles():
    print(cycle)
print("Bacteria increase exactly when", entry.condition().solve_for(), end="\n\n")

print(repr(la.decide(model, of="Protozoa", to="Protozoa")))
