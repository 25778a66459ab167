"""The Word and HTML files of a report, read back into the plain text and the tables of reading.py."""

import re
import zipfile
from xml.etree import ElementTree

import lxml.html
from reporting.reading import Cell, Prose, Table

HOSTILE_TITLE = "</title></w:t><script>alert(1)</script> {{ 7*7 }} & {AUTHOR}"
HOSTILE_NAMES = [
    "</script><img src=x onerror=alert(1)>",
    "{ INCLUDETEXT a } =SUM(A1)",
    "Треска",
    "海胆 &amp; <!--",
]
HOSTILE = """
title: {title}
variables: "{0}", "{1}", "{2}", "{3}"
"{0}" *-> "{1}"
"{0}" *-> "{2}"
"{1}" *-> "{2}"
"{2}" *-> "{3}"
self-limit: all
press mix: +"{0}", -"{3}"
""".format(*HOSTILE_NAMES, title=HOSTILE_TITLE)


def _tidy(text):
    text = re.sub(r"(?<=\d),(?=\d{3})|[†‡\u200e]", "", text.replace("−", "-"))
    return " ".join(text.split())


def _index(text):
    return f"[{text.replace(' ', '')}]"


class _Medium:
    """`tables` are in their order, and `table` finds one by words of its caption."""

    def table(self, words):
        return next(table for table in self.tables if words in table.caption)


def _markup(element):
    parts = [_markup(child) for child in element]
    match element.tag, parts:
        case "msub", [base, index]:
            text = f" {base.strip()}{_index(index)} "
        case "msup", [base, power]:
            text = f"{base}^({power})"
        case "msubsup", [base, index, power]:
            text = f" {base.strip()}{_index(index)}^({power})"
        case "mfrac", [above, below]:
            text = f"(({above})/({below}))"
        case _:
            inner = (part + (child.tail or "") for part, child in zip(parts, element, strict=True))
            text = (element.text or "") + "".join(inner)
    if element.get("class") == "display":
        return f" ⟦{text}⟧ "
    return f" {text} " if element.get("form") == "infix" else text


def html_text(element):
    return _tidy(_markup(element))


class Html(_Medium):
    def __init__(self, path):
        self.root = lxml.html.fromstring(path.read_bytes())
        self.tables = [self._table(figure) for figure in self.root.xpath("//figure[.//table]")]
        lines = self.root.xpath("//main//*[self::p or self::li or self::h2 or self::h3 or self::h4]")
        self.prose = Prose("\n".join("§ " * (k.tag in ("h2", "h3")) + html_text(k) for k in lines))

    def _table(self, figure):
        def cell(element):
            shade = re.search(r"\b([pm])\d", element.get("class", ""))
            sign = 0 if not shade else 1 if shade[1] == "p" else -1
            text = _markup(element)
            return Cell(_tidy(text), sign, element.find("b") is not None, "†" in text or "‡" in text)

        heads, *rows = (list(map(cell, row)) for row in figure.iter("tr"))
        return Table(html_text(figure.find("figcaption")), heads, rows)


def _name(element):
    return element.tag.rpartition("}")[2]


def _value(element, path, key="val"):
    found = element.find(path)
    return None if found is None else next((v for k, v in found.items() if k.endswith(f"}}{key}")), "")


class Word(_Medium):
    def __init__(self, path):
        with zipfile.ZipFile(path) as file:
            self.parts = {name: file.read(name) for name in file.namelist()}
        self.body = ElementTree.fromstring(self.parts["word/document.xml"])[0]
        self.tables, lines = [], [""]
        for element in self.body:
            style = _value(element, "{*}pPr/{*}pStyle")
            if _name(element) == "tbl":
                self._add(lines.pop(), element)
            elif style == "LoopEquationMore":
                lines[-1] = f"{lines[-1][:-1]} {_tidy(self._text(element))}⟧"
            elif style == "LoopEquation":
                lines[-1] += f" ⟦{_tidy(self._text(element))}⟧"
            elif (text := _tidy(self._text(element))) and text[0].islower() and lines[-1].endswith("⟧"):
                lines[-1] += f" {text}"
            elif text:
                lines.append("§ " * (style in ("Heading1", "Heading2")) + text)
        self.prose = Prose("\n".join(lines))

    def _text(self, element):
        parts = [self._text(child) for child in element if not _name(child).endswith("Pr")]
        match _name(element), parts:
            case "t", _:
                return f" {element.text} " if element.text in ("=", "<", ">") else element.text or ""
            case "sSub", [base, index]:
                return f" {base}{_index(index)} "
            case "sSup", [base, power]:
                return f"{base.rstrip()}^({power})"
            case "f", [above, below]:
                return f"(({above})/({below}))"
            case "d", [inner]:
                return f"({inner})"
        return "".join(parts)

    def _add(self, caption, table):
        def cell(element):
            red, _, blue = bytes.fromhex(_value(element, "{*}tcPr/{*}shd", "fill") or "FFFFFF")
            text, bold = self._text(element), element.find("{*}p/{*}r/{*}rPr/{*}b") is not None
            return Cell(_tidy(text), (red > blue) - (red < blue), bold, "†" in text or "‡" in text)

        heads, *rows = ([cell(k) for k in row.findall("{*}tc")] for row in table.findall("{*}tr"))
        if caption.endswith("continued."):
            first = self.tables[-1]
            for row, more in zip([first.heads, *first.rows], [heads, *rows], strict=True):
                row += more[1:]
        else:
            self.tables.append(Table(caption, heads, rows))
