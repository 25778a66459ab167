"""Which files loopanalysis wrote, and so may replace though the user did not name them.

LaTeX and PDF reports carry a mark. The files of a folder are listed in a manifest, with their checksums.
"""

from __future__ import annotations

import hashlib
import os
import re
from collections.abc import Callable, Iterable, Mapping
from itertools import chain, count
from pathlib import Path

from loopanalysis.wording import some_of

MANIFEST = "loopanalysis-files.txt"

_MARK = b"% Written by loopanalysis"
_MARK_LINE = _MARK + b".\n"

# Version 0.1.0 kept no manifest. Its folders are known by their preamble, and these are the names that it
# could write there. They are a record of that version, so a new table is never added.
_OLD_PREAMBLE = "20b54b378e61de280f64536b877a9a43f12b3e5a12e508bef19bec1f4ff2fc54"
_OLD_NAMES = re.compile(
    r"""preamble\.tex | notes\.txt
    | (?: absolute | abundances | adjoint | carrying-paths | components | criteria(-component)?
        | direct-effects | first-extinctions | indicators | leave-one-out | life-expectancy-terms
        | link-(chances|errors) | loops | measure | model-(differences|indicators) | models
        | net-effects-(jacobian|interaction|alpha|scaled) | observations | paths | scenario | self-effects
        | sensitivity | simulated-(criteria|scenario) | structure | switches | symbols | variables | weights
        | (inputs|outputs)-terms
      ) (-\d+)? (-no\d+)? \.(tex|csv)
    | (?: community-matrix | correlations-\d+ | cycles(-\d+)+ | digraph | fit | fragile-predictions
        | life-expectancy | predictions | sensitive-links | sign-chance | simulated-criteria-plot
        | simulated-responses | switch-region | weights-tested | inputs | outputs
      ) (-no\d+)? \.(tex|csv|pdf|svg)
    | (?: (link-|parameter-|scenario-|strength-|switch-)?condition | (feedback|hurwitz)(-\d+-component)?
        | life-expectancy
      ) (-\d+)* (-no\d+)? \.tex""",
    re.VERBOSE,
)


def marked(text: bytes) -> bytes:
    """Text whose first line says that loopanalysis wrote it. A user's template may have left that out."""
    return text if text.startswith(_MARK) else _MARK_LINE + text


def marked_pdf(pdf: bytes) -> bytes:
    """A PDF with a comment after its last object, where that moves none of the offsets in the file."""
    return (_MARK_LINE + b"startxref").join(pdf.rsplit(b"startxref", 1))


def is_marked(path: Path) -> bool:
    return (_read(path) or b"").startswith(_MARK)


def is_our_pdf(path: Path) -> bool:
    pdf = _read(path) or b""
    if _MARK in pdf:
        # A reader that saves annotations adds a new end to the file.
        return pdf.rpartition(b"startxref")[0].endswith(_MARK_LINE)
    # Version 0.1.0 marked only the LaTeX, but its PDFs lack the date that pdfTeX gives to any other.
    undated = b"/Producer (pdfTeX" in pdf and b"/CreationDate" not in pdf
    return undated and is_marked(path.with_suffix(".tex"))


def place(path: Path, is_ours: Callable[[Path], bool]) -> Path:
    """The first that is free or ours of NAME.EXT, NAME-loopanalysis.EXT, NAME-loopanalysis-2.EXT and so on."""
    endings = chain(["", "-loopanalysis"], (f"-loopanalysis-{k}" for k in count(2)))
    names = (path.with_stem(path.stem + ending) for ending in endings)
    return next(name for name in names if not os.path.lexists(name) or is_ours(name))


def notice(places: Mapping[Path, Path]) -> str | None:
    """One line on the files that did not get their usual names, given where each went."""
    moved = {str(usual): str(path) for usual, path in places.items() if path != usual}
    if not moved:
        return None
    return f"kept your {some_of(list(moved))}, and wrote {some_of(list(moved.values()))} instead"


class Folder:
    """A folder that may hold both our files and the user's. One that they have edited is theirs."""

    def __init__(self, path: Path) -> None:
        self._path, self._manifest = path, place(path / MANIFEST, is_marked)
        if manifest := _read(self._manifest):
            listed = re.findall(r"^([0-9a-f]{64})  (\S+)", manifest.decode(errors="replace"), re.MULTILINE)
            self._sums = {name: checksum for checksum, name in listed if os.path.lexists(path / name)}
        elif _checksum(path / "preamble.tex") == _OLD_PREAMBLE:
            old = (file for file in path.glob("*") if _OLD_NAMES.fullmatch(file.name))
            self._sums = {
                file.name: found for file in old if not file.is_symlink() and (found := _checksum(file))
            }
        else:
            self._sums = {}

    def place(self, name: str, content: bytes) -> Path:
        """Where a file goes. One that holds this content already loses nothing by being replaced."""
        new = _digest(content)
        return place(self._path / name, lambda path: _checksum(path) in (new, self._sums.get(path.name, new)))

    def manifest(self, files: Mapping[Path, bytes]) -> dict[Path, bytes]:
        """The manifest to write together with these files. It goes on listing those of earlier runs."""
        sums = self._sums | {path.name: _digest(content) for path, content in files.items()}
        head = b", which replaces a file of this folder only if it is as listed here.\n"
        lines = "".join(f"{sums[name]}  {name}\n" for name in sorted(sums))
        return {self._manifest: _MARK + head + lines.encode()}

    def earlier(self, current: Iterable[Path]) -> list[Path]:
        """The files that an earlier run wrote, but for these."""
        return sorted({self._path / name for name in self._sums} - set(current))


def _checksum(path: Path) -> str | None:
    content = _read(path)
    return None if content is None else _digest(content)


def _digest(content: bytes) -> str:
    # Git may change the ends of lines, which is no edit of the user's.
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()


def _read(path: Path) -> bytes | None:
    """None for a folder, a pipe, a broken link or an unreadable file, so that none of those is ours."""
    try:
        return path.read_bytes() if path.is_file() else None
    except OSError:
        return None
