"""A scene as a group of Word's own shapes. They are sharp at any size, and Word finds a font for any script."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from loopanalysis.drawing.scene import Box, Disc, Ink, Label, Pen, Polygons, Scene, Shape, Stroke, runs
from loopanalysis.reporting.writers.docx.markup import Look, escaped, length, paragraph, run, twips

_EMU = 36_000  # in a millimetre
_PEN_ROOM = 0.5 + 0.5j  # that a scene's bounds add
_GROUP = "http://schemas.microsoft.com/office/word/2010/wordprocessingGroup"


def drawing(scene: Scene, description: str, ids: Iterator[int]) -> str:
    """A run that holds the figure. `ids` gives numbers that no other shape of the document has."""
    shapes = scene.shapes
    low, high = _around([*scene.bounds, *(corner for shape in shapes for corner in _frame(shape))])
    # LibreOffice sizes a group by what it holds, so an unpainted box fills it.
    ground = Box((low + high) / 2, high - low, 0, None)
    origin, size, own = complex(low.real, high.imag), _size(high - low), next(ids)
    return (
        '<w:r><mc:AlternateContent><mc:Choice Requires="wpg"><w:drawing>'
        f'<wp:inline distT="0" distB="0" distL="0" distR="0"><wp:extent {size}/>'
        f'<wp:docPr id="{own}" name="Drawing {own}" descr="{escaped(description)}"/><wp:cNvGraphicFramePr/>'
        f'<a:graphic><a:graphicData uri="{_GROUP}"><wpg:wgp><wpg:cNvGrpSpPr/><wpg:grpSpPr><a:xfrm>'
        f'<a:off x="0" y="0"/><a:ext {size}/><a:chOff x="0" y="0"/><a:chExt {size}/></a:xfrm></wpg:grpSpPr>'
        + "".join(_shape(shape, origin, next(ids)) for shape in (ground, *shapes))
        + "</wpg:wgp></a:graphicData></a:graphic></wp:inline></w:drawing></mc:Choice></mc:AlternateContent></w:r>"
    )


def _frame(shape: Shape) -> tuple[complex, complex]:
    """The lower left corner and the upper right."""
    match shape:
        case Stroke():
            low, high = Scene([shape]).bounds  # those of the curve, and not of its controls
            return low + _PEN_ROOM, high - _PEN_ROOM
        case Polygons():
            return _around([point for outline in shape.outlines for point in outline])
        case Label():
            # Word hides what does not fit in a text box, so the box has room to spare.
            wide = 1.2 * length(shape.text, shape.points) + 1.5
            back, half = {"start": 0, "middle": 0.5, "end": 1}[shape.anchor] * wide, 0.3j * shape.points
            turn = 1j if shape.turned else 1
            return _around([shape.at + turn * (-back - half), shape.at + turn * (wide - back + half)])
    half = shape.size / 2 if isinstance(shape, Box) else shape.radius * (1 + 1j)
    return shape.at - half, shape.at + half


def _shape(shape: Shape, origin: complex, own: int) -> str:
    low, high = _frame(shape)
    corner, size = complex(low.real, high.imag), high - low
    kind, text = "<wps:cNvSpPr/>", "<wps:bodyPr/>"
    match shape:
        case Stroke(points, pen, curved):
            look = _outline(_path(points, corner, curved), size, filled=False) + _paint(None, pen)
        case Polygons(outlines, fill, pen):
            path = "".join(_path(outline, corner) + "<a:close/>" for outline in outlines)
            look = _outline(path, size, filled=True) + _paint(fill, pen)
        case Box(corner=radius, fill=fill, pen=pen):
            rounding = round(100_000 * min(radius and radius / min(size.real, size.imag), 0.5))
            look = _preset("roundRect", f'<a:gd name="adj" fmla="val {rounding}"/>') + _paint(fill, pen)
        case Disc(fill=fill, pen=pen):
            look = _preset("ellipse") + _paint(fill, pen)
        case Label():
            look, kind, text = (
                _preset("rect") + _paint(None, None),
                '<wps:cNvSpPr txBox="1"/>',
                _text(shape, size),
            )
    return (
        f'<wps:wsp><wps:cNvPr id="{own}" name="Shape {own}"/>{kind}<wps:spPr><a:xfrm>'
        f"<a:off {_place(corner, origin)}/><a:ext {_size(size)}/></a:xfrm>{look}</wps:spPr>{text}</wps:wsp>"
    )


def _text(label: Label, size: complex) -> str:
    side = {"start": "left", "middle": "center", "end": "right"}[label.anchor]
    content = "".join(run(piece.text, Look.of(piece, label.points)) for piece in runs(label.text))
    words = paragraph(content, "LoopLabel", more=f'<w:jc w:val="{side}"/>')
    if label.turned:
        # LibreOffice turns no text in a group of shapes, but it does turn that of a cell.
        wide, margins = twips(size.real), '<w:left w:w="0" w:type="dxa"/><w:right w:w="0" w:type="dxa"/>'
        words = (
            f'<w:tbl><w:tblPr><w:tblW w:w="{wide}" w:type="dxa"/><w:tblLayout w:type="fixed"/>'
            f'<w:tblCellMar>{margins}</w:tblCellMar></w:tblPr><w:tblGrid><w:gridCol w:w="{wide}"/></w:tblGrid>'
            f'<w:tr><w:trPr><w:trHeight w:val="{twips(size.imag)}" w:hRule="exact"/></w:trPr><w:tc><w:tcPr>'
            f'<w:textDirection w:val="btLr"/><w:vAlign w:val="center"/></w:tcPr>{words}</w:tc></w:tr></w:tbl>'
            + paragraph("", "LoopLabel", more='<w:spacing w:line="1" w:lineRule="exact"/>')
        )
    return (
        f'<wps:txbx><w:txbxContent>{words}</w:txbxContent></wps:txbx><wps:bodyPr wrap="square" lIns="0" tIns="0" '
        f'rIns="0" bIns="0" anchor="{"t" if label.turned else "ctr"}"><a:noAutofit/></wps:bodyPr>'
    )


def _preset(name: str, adjustments: str = "") -> str:
    return f'<a:prstGeom prst="{name}"><a:avLst>{adjustments}</a:avLst></a:prstGeom>'


def _path(points: Sequence[complex], corner: complex, curved: bool = False) -> str:
    first, *rest = (f"<a:pt {_place(point, corner)}/>" for point in points)
    tag, step = ("cubicBezTo", 3) if curved else ("lnTo", 1)
    pieces = (f"<a:{tag}>{''.join(rest[k : k + step])}</a:{tag}>" for k in range(0, len(rest), step))
    return f"<a:moveTo>{first}</a:moveTo>{''.join(pieces)}"


def _outline(path: str, size: complex, filled: bool) -> str:
    return (
        '<a:custGeom><a:avLst/><a:gdLst/><a:ahLst/><a:cxnLst/><a:rect l="0" t="0" r="r" b="b"/><a:pathLst>'
        f'<a:path w="{_long(size.real)}" h="{_long(size.imag)}" fill="{"norm" if filled else "none"}">'
        f"{path}</a:path></a:pathLst></a:custGeom>"
    )


def _paint(fill: Ink | None, pen: Pen | None) -> str:
    if pen is None:
        return f"{_fill(fill)}<a:ln><a:noFill/></a:ln>"
    steps = [round(100_000 * step / pen.width) for step in pen.dashes]
    dashes = "".join(f'<a:ds d="{on}" sp="{off}"/>' for on, off in zip(steps[::2], steps[1::2], strict=True))
    return (
        f'{_fill(fill)}<a:ln w="{_long(pen.width)}" cap="flat">{_fill(pen.ink)}'
        f"{dashes and f'<a:custDash>{dashes}</a:custDash>'}<a:round/></a:ln>"
    )


def _fill(ink: Ink | None) -> str:
    return f'<a:solidFill><a:srgbClr val="{ink.hex}"/></a:solidFill>' if ink else "<a:noFill/>"


def _around(points: Sequence[complex]) -> tuple[complex, complex]:
    xs, ys = [point.real for point in points], [point.imag for point in points]
    return complex(min(xs), min(ys)), complex(max(xs), max(ys))


def _place(point: complex, origin: complex) -> str:
    """Word's y runs downwards."""
    return f'x="{round(_EMU * (point - origin).real)}" y="{round(_EMU * (origin - point).imag)}"'


def _size(size: complex) -> str:
    return f'cx="{_long(size.real)}" cy="{_long(size.imag)}"'


def _long(millimetres: float) -> int:
    """Never 0, since a path is scaled by its size."""
    return max(round(_EMU * millimetres), 1)
