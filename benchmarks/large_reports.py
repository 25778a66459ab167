"""The default PDF of very large models, against that of a web of 60: `python benchmarks/large_reports.py`."""

from __future__ import annotations

import subprocess
import sys
import tempfile
import time
from functools import cache, partial
from pathlib import Path

from harness import run
from scaling import web

COMMAND = "import sys; from loopanalysis.cli import main; sys.exit(main(['model.txt']))"


@cache
def seconds(size: int, pairs: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "model.txt").write_text("\n".join(" ".join(map(str, row)) for row in web(size, pairs)))
        start = time.perf_counter()
        subprocess.run([sys.executable, "-c", COMMAND], cwd=folder, capture_output=True, check=True)
        return time.perf_counter() - start


def against_60(size: int, pairs: int) -> list[tuple[str, float, float, float]]:
    return [(f"{'web' if pairs else 'chain'} of {size}", seconds(size, pairs), seconds(60, 75), 0.1)]


if __name__ == "__main__":
    sizes = {"web-300": (300, 375), "web-600": (600, 750), "chain-600": (600, 0)}
    run({name: partial(against_60, *size) for name, size in sizes.items()})
