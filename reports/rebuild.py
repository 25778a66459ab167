"""Rebuild the finished reports from examples/, and the README's picture.

Run `python reports/rebuild.py` after `pip install .`.
"""

import tempfile
from pathlib import Path

import pypdfium2

import loopanalysis as la

HERE = Path(__file__).resolve().parent
REPORTS = {
    "plankton": [],
    "kelp-forest": ["kelp-forest-refuge"],
    "four-species-equations": [],
    "intraguild-predation": [],
    "macquarie-rabbits": [],
    "estuary": [],
}


def example(name: str) -> la.Model:
    return la.load(HERE.parent / "examples" / f"{name}.txt")


with tempfile.TemporaryDirectory() as folder:
    scratch = Path(folder) / "report.pdf"
    for name, others in REPORTS.items():
        la.report(example(name), scratch, alternatives=[example(other) for other in others])
        (HERE / f"{name}.pdf").write_bytes(scratch.read_bytes())
        print(f"{name}.pdf")
    la.report(example("plankton"), scratch, press="Phytoplankton", response="Bacteria")
    page = pypdfium2.PdfDocument(scratch.read_bytes())[0]
    page.render(scale=1.7, crop=(45, 235, 45, 65)).to_pil().save(
        HERE.parent / "docs" / "report-page.png", optimize=True
    )
