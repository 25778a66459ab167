"""What observations say about uncertain links, and about two rival models: `python examples/observe.py`."""

from pathlib import Path

import loopanalysis as la

models = [la.load(Path(__file__).with_name(name)) for name in ("kelp-forest.txt", "kelp-forest-refuge.txt")]
for found in la.simulate(models[0], draws=2000).links:
    print(f"{found.link}: present in {found.present!r}")
print(la.compare(models, draws=2000))
