"""Each page of a PDF of figures, as a PDF of its own, as SVG and as PNG.

The SVG is drawn from the page's own operators, with glyphs as outlines, so it needs no fonts and shows just what
TeX set. It covers what pdfTeX and TikZ write for our figures; anything else is an error, and is never skipped.
"""

from __future__ import annotations

import io
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pypdfium2
from fontTools.misc.transform import Identity, Transform
from fontTools.pens.svgPathPen import SVGPathPen
from fontTools.t1Lib import T1Font
from pypdf import PdfReader, PdfWriter

from loopanalysis.errors import TexError

_DOTS_PER_INCH = 300
_PATH = {"m": "M", "l": "L", "c": "C", "h": "Z"}
_PAINT = {"S": (False, True), "f": (True, False), "F": (True, False), "B": (True, True), "n": (False, False)}
_CHOICES = {"J": ("stroke-linecap", "butt round square"), "j": ("stroke-linejoin", "miter round bevel")}
_TRAILER = b"\n" + (b"0" * 64 + b"\n") * 8 + b"cleartomark\n"  # PDF leaves out the end of a Type 1 font


def split_figures(pdf: bytes) -> Iterator[tuple[bytes, bytes]]:
    fonts: dict[str, _Font] = {}
    for page in PdfReader(io.BytesIO(pdf)).pages:
        writer, stream = PdfWriter(), io.BytesIO()
        writer.add_page(page)
        writer.write(stream)
        yield stream.getvalue(), _Page(page, fonts).svg().encode()


def to_png(pdf: bytes) -> bytes:
    with closing(pypdfium2.PdfDocument(pdf)) as document:
        stream = io.BytesIO()
        document[0].render(scale=_DOTS_PER_INCH / 72).to_pil().save(stream, "PNG", dpi=(_DOTS_PER_INCH,) * 2)
    return stream.getvalue()


class _Font:
    """An embedded Type 1 font: each code's width in thousandths, its glyph's name, and that glyph's outline."""

    def __init__(self, font: Any) -> None:
        program = font["/FontDescriptor"]["/FontFile"].get_data()
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder) / "font.pfa").write_bytes(
                program if b"cleartomark" in program else program + _TRAILER
            )
            parsed = T1Font(str(path), kind="OTHER")
        self._glyphs = parsed.getGlyphSet()
        self.widths = dict(enumerate(map(float, font["/Widths"]), font["/FirstChar"]))
        self.names = dict(enumerate(parsed["Encoding"]))
        code = 0
        for entry in font["/Encoding"]["/Differences"] if "/Encoding" in font else ():
            if isinstance(entry, int):
                code = entry
            else:
                self.names[code], code = entry[1:], code + 1

    def outline(self, code: int) -> str:
        pen = SVGPathPen(self._glyphs, ntos=_number)
        self._glyphs[self.names[code]].draw(pen)
        return pen.getCommands()


@dataclass(frozen=True)
class _State:
    matrix: Transform = Identity
    fill: str = "#000000"
    stroke: dict[str, str] = field(default_factory=lambda: {"stroke": "#000000", "stroke-miterlimit": "10"})
    font: str = ""
    size: float = 0


class _Page:
    def __init__(self, page: Any, fonts: dict[str, _Font]) -> None:
        self._page, self._fonts = page, fonts
        self._state, self._saved = _State(), list[_State]()
        self._line = Identity  # where the present line of text starts
        self._path: list[str] = []
        self._outlines: dict[str, str] = {}
        self._drawn: list[str] = []

    def svg(self) -> str:
        for operands, operator in self._page.get_contents().operations:
            self._run(operator.decode(), operands)
        width, height = map(_number, self._page.mediabox.upper_right)
        return "\n".join(
            [
                '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
                f'width="{width}pt" height="{height}pt" viewBox="0 0 {width} {height}">\n<defs>',
                *(f'<path id="{name}" d="{outline}"/>' for name, outline in self._outlines.items()),
                f'</defs>\n<g transform="matrix(1 0 0 -1 0 {height})">',
                *self._drawn,
                "</g>\n</svg>\n",
            ]
        )

    def _run(self, operator: str, operands: Sequence[Any]) -> None:
        if operator in _PATH:
            self._path.append(_PATH[operator] + _numbers(operands))
        elif operator == "re":
            x, y, wide, tall = map(_number, operands)
            self._path.append(f"M{x} {y}h{wide}v{tall}H{x}Z")
        elif operator in ("s", "b"):
            self._path.append("Z")
            self._paint(*_PAINT[operator.upper()])
        elif operator in _PAINT:
            self._paint(*_PAINT[operator])
        elif operator == "q":
            self._saved.append(self._state)
        elif operator == "Q":
            self._state = self._saved.pop()
        elif operator in ("BT", "ET"):
            self._line = Identity
        elif operator == "Td":
            self._line = self._line.translate(*operands)
        elif operator == "TJ":
            self._text(operands[0])
        else:
            self._state = replace(self._state, **self._change(operator, operands))

    def _change(self, operator: str, operands: Sequence[Any]) -> dict[str, Any]:
        if operator == "cm":
            return {"matrix": self._state.matrix.transform(tuple(map(float, operands)))}
        if operator == "Tf":
            return {"font": operands[0], "size": float(operands[1])}
        if operator in ("g", "rg", "k"):
            return {"fill": _colour(operands)}
        if operator in ("G", "RG", "K"):
            stroke = {"stroke": _colour(operands)}
        elif operator in ("w", "M"):
            stroke = {"stroke-width" if operator == "w" else "stroke-miterlimit": _numbers(operands)}
        elif operator == "d":
            stroke = {
                "stroke-dasharray": _numbers(operands[0]) or "none",
                "stroke-dashoffset": _number(operands[1]),
            }
        elif operator in _CHOICES:
            stroke = {_CHOICES[operator][0]: _CHOICES[operator][1].split()[operands[0]]}
        else:
            raise TexError(f"a figure uses the PDF operator {operator!r}, which cannot be written as SVG")
        return {"stroke": self._state.stroke | stroke}

    def _paint(self, fill: bool, stroke: bool) -> None:
        state, path, self._path = self._state, "".join(self._path), []
        if fill or stroke:
            style = {"fill": state.fill if fill else "none", **(state.stroke if stroke else {})}
            attributes = " ".join(f'{name}="{value}"' for name, value in style.items())
            self._drawn.append(
                f'<path transform="matrix({_numbers(state.matrix)})" {attributes} d="{path}"/>'
            )

    def _text(self, pieces: Sequence[Any]) -> None:
        state, across = self._state, 0.0
        if state.font not in self._fonts:
            self._fonts[state.font] = _Font(self._page["/Resources"]["/Font"][state.font])
        font, matrix = self._fonts[state.font], state.matrix.transform(self._line).scale(state.size / 1000)
        self._drawn.append(f'<g transform="matrix({_numbers(matrix)})" fill="{state.fill}">')
        for piece in pieces:
            if isinstance(piece, int | float):
                across -= piece
                continue
            for code in piece.original_bytes:
                name = f"{state.font[1:]}-{font.names[code]}"
                if name not in self._outlines:
                    self._outlines[name] = font.outline(code)
                self._drawn.append(f'<use xlink:href="#{name}" x="{_number(across)}"/>')
                across += font.widths[code]
        self._drawn.append("</g>")


def _colour(levels: Sequence[float]) -> str:
    """From grey, RGB or CMYK."""
    rgb = (
        [(1 - ink) * (1 - levels[3]) for ink in levels[:3]]
        if len(levels) == 4
        else [*levels] * (3 // len(levels))
    )
    return "#" + "".join(f"{round(255 * level):02x}" for level in rgb)


def _number(value: float) -> str:
    return f"{float(value):.6g}"


def _numbers(values: Sequence[float]) -> str:
    return " ".join(map(_number, values))
