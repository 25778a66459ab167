r"""Readers that take signs, numbers and inequalities back out of what a report writes.

All knowledge of markup is here, and none of the product's code is used. `plain` turns LaTeX into text such as
`a[1,2] a[2,1] > a[1,1]^(2)`, with set-off mathematics between ⟦ and ⟧. `Prose` and `formula` read that
text, so another medium needs only its own `plain`, tables and pictures.
"""

import csv
import json
import math
import operator
import re
from dataclasses import dataclass, field
from functools import cache, cached_property, reduce

import numpy as np
import sympy

import loopanalysis as la

# Text

_GROUP = r"\{((?:[^{}]|\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\})*)\}"
_FOOTNOTE = r"(?:\\(?:d?dagger|d?dag|textdagger(?:dbl)?|S|P|ast)(?![a-zA-Z])|[†‡])"
_MARK = re.compile(rf"\^\{{\s*{_FOOTNOTE}+\s*\}}|\^?{_FOOTNOTE}")
_LAYOUT = re.compile(
    r"(?<!\\)%[^\n]*"
    r"|\\(?:cellcolor|textcolor|rotatebox|raisebox|laroom|vspace|hspace|refstepcounter|label|ref)"
    r"\*?\{[^{}]*\}"
    r"|\\(?:parbox\[\w\]|begin(?!\{lamaths)|end(?!\{lamaths))\{[^{}]*\}|\\makebox(?:\[[^\]]*\])*"
    r"|\\(?:leftskip|parskip|hangindent)=[\d.]+\w\w|\\hskip[\d.]+em plus 1em|\\penalty\d+"
    r"|\\rlap\{\$\^\{\\mathrm\{\w\}\}\$\}"
)
_WORDS = {
    "pm": "±", "cdot": "·", "to": "→", "neq": "≠", "geq": "≥", "leq": "≤", "infty": "∞", "sim": "~",
    "times": "×", "Delta": "Δ", "varepsilon": "ε", "alpha": "α", "circ": "○", "textless": "<",
    "textgreater": ">", "par": "\n", "item": "\n", "latimes": " ", "enspace": " ", "quad": " ",
}  # fmt: skip


def plain(latex):
    """The text as it is seen, a paragraph on each line, without footnote marks."""
    text = _LAYOUT.sub("", _MARK.sub("", latex).replace("}%\n", "}\n"))
    text = re.sub(r"\\la(?:long)?equation\{\}" + _GROUP, r"⟦\1⟧", text)
    text = re.sub(r"\n\s*\n", r"\\par ", text).replace("\n", " ").replace("~", " ")
    text = text.replace(r"\begin{lamaths}", "⟦").replace(r"\end{lamaths}", "⟧")
    text = re.sub(r"\\(?:sub)?section\*?" + _GROUP, r"\\par § \1\\par ", text)
    text = re.sub(r"(?<!\\)_(\w)", r"_{\1}", text)
    text = re.sub(r"\^\{([^{}]*)\}", r"^(\1)", re.sub(r"_\{([^{}]*)\}", r"[\1]", text)).replace("[]", "")
    while "frac{" in text:
        text, found = re.subn(r"\\[dt]?frac" + _GROUP * 2, r"((\1)/(\2))", text)
        assert found, f"a fraction is not closed in {text!r}"
    text = re.sub(r"\\[,;! \\]", " ", text.replace("{,}", "").replace("--", "–"))
    text = re.sub(r"\\([a-zA-Z]+)", lambda command: _WORDS.get(command[1], ""), text)
    lines = (" ".join(line.split()) for line in re.sub(r"[{}$\\]", "", text).split("\n"))
    return "\n".join(filter(None, lines))


_UP = r"increases?|rises?|raises?|positive(?:ly)?|exceeds|up|met"
_DOWN = r"decreases?|falls?|lowers?|negative(?:ly)?|limits|limitation|down|failed"


def direction(words):
    """1 or -1, by the first word of direction, or 0 if there is none."""
    found = re.search(rf"\b(?:({_UP})|{_DOWN})\b", words, re.IGNORECASE)
    return 0 if not found else 1 if found[1] else -1


_NUMBER = re.compile(r"([+-]?) ?[~<>]?(-?)(∞|\d+(?:\.\d+)?)(?:×10\^\((-?\d+)\))?")


def numbers(text):
    return [
        (-1 if "-" in (sign, inner) else 1) * float("inf" if size == "∞" else f"{size}e{power or 0}")
        for sign, inner, size, power in _NUMBER.findall(text)
    ]


# Mathematics

_TOKEN = re.compile(r"\s*(?:(\d+(?:\.\d+)?(?:e[+-]?\d+)?)|([^\W\d]\w*(?:\[[\d,]+\])?)|(\*\*|[<>]=|\S))")
_RELATIONS = {
    "≠": sympy.Ne, "!=": sympy.Ne, "≥": sympy.Ge, ">=": sympy.Ge, "≤": sympy.Le, "<=": sympy.Le,
    " = ": sympy.Eq, ">": sympy.Gt, "<": sympy.Lt,
}  # fmt: skip


@cache
def formula(text):
    """An expression, equation or inequality in SymPy, from `plain` text or from the JSON.

    A symbol with two subscripts is named like `a[1,2]`, and one with a single subscript like `N1`.
    """
    text = re.sub(r"\[(\d+)\]", r"\1", re.sub(r"_\{([^{}]*)\}", r"[\1]", text)).strip()
    if text in ("True", "False"):
        return sympy.sympify(text)
    if len(parts := re.split(" and | & ", text)) > 1:
        return sympy.And(*(formula(p[1:-1] if " & " in text and p[0] == "(" else p) for p in parts))
    if unequal := re.fullmatch(r"Ne\((.*), (.*)\)", text):
        text = "≠".join(unequal.groups())
    for sign, relation in _RELATIONS.items():
        if sign in text:
            return relation(*map(formula, text.split(sign)), evaluate=False)
    source, symbols, after_value = [], {}, False
    for number, name, other in _TOKEN.findall(text):
        if after_value and (number or name or other == "("):
            source.append("*")
        if name:
            symbols[key := f"x{len(symbols)}"] = sympy.Symbol(name)
        source.append(key if name else number or {"^": "**", "×": "*", "·": "*"}.get(other, other))
        after_value = bool(number or name or other == ")")
    return sympy.parse_expr("".join(source), symbols)


_OPERATIONS = {
    sympy.Add: operator.add, sympy.Mul: operator.mul, sympy.Pow: operator.pow, sympy.And: operator.and_,
    sympy.Gt: operator.gt, sympy.Lt: operator.lt, sympy.Ge: operator.ge, sympy.Le: operator.le,
    sympy.Eq: np.isclose, sympy.Ne: lambda left, right: ~np.isclose(left, right, rtol=1e-12, atol=0),
}  # fmt: skip


def evaluate(expr, values):
    """The value of a formula, given each symbol's value, or array of values, by its name."""
    if expr in (sympy.true, sympy.false):
        return np.bool_(bool(expr))
    if expr.is_Atom:
        return values[expr.name] if expr.is_Symbol else float(expr)
    return reduce(_OPERATIONS[type(expr)], (evaluate(part, values) for part in expr.args))


# Sentences

_SET_OFF = r"⟦[^⟧]*⟧"
_STATEMENTS = rf"{_SET_OFF}(?:\s+and\s+{_SET_OFF})*"
_CRITERION = r"[FΔ]\[\d+\] [<>] 0"
_LINK = r"(?:the )?(?:effect of (.+?) on (.+)|self-\w+ of (.+))"


def set_off(text):
    return [formula(each) for each in re.findall("⟦([^⟧]*)⟧", text)]


def link_named(words):
    """(source, target), from "the effect of A on B", "the self-limitation of A", or a bare "A on B"."""
    source, target, own = re.fullmatch(_LINK, words if " of " in words else f"effect of {words}").groups()
    return (own, own) if own else (source, source if target == "itself" else target)


@dataclass(frozen=True)
class Claim:
    """`subject` is said to hold exactly when each one of `forms` does: an inequality, and the same solved."""

    subject: str
    forms: list


@dataclass(frozen=True)
class Verdict:
    """`witnesses` maps 1 (an increase, or met) and -1 to the strengths that are not 1."""

    word: str
    witnesses: dict
    proof: "Prose"


@dataclass(frozen=True)
class Entry:
    """A response that is written out. What is not printed is None, or empty."""

    of: str
    under: str
    net: float
    expression: object
    claim: Claim | None
    in_words: tuple | None  # the links whose product is the larger in an increase, and the others
    opposition: tuple | None  # a sign, and the symbols that every term of that sign holds
    paths: list  # (sign, variables, net)
    verdict: Verdict | None


class Prose(str):
    """Plain text, and what its sentences say."""

    def section(self, title):
        """From a heading to the next one, of any level."""
        return Prose(re.search(rf"^§ {re.escape(title)}\n([^§]*)", self, re.MULTILINE)[1])

    def claims(self):
        """Each statement of the kind "... exactly when", "...: always" or "... never holds"."""
        found = []
        for match in re.finditer(
            r"(?:Stability needs )?([^\n.⟧]+?)(?:, which)?(?: holds)? exactly when"
            rf"\s*({_STATEMENTS})"
            rf"(?:\s+(?:that is,(?: when)?|or, in the parameters alone, when)\s+({_STATEMENTS}))?"
            r"|([^\n.⟧]+?)(?:(?<!Verdict): (always|never)"
            r"| (holds at all strengths|never holds|in every stable system))\.",
            self,
        ):
            subject, stated, solved, fixed, *how = match.groups()
            forms = [sympy.And(*set_off(each)) for each in (stated, solved) if each]
            always = not (how[0] or how[1] or "").startswith("never")
            found.append(Claim((subject or fixed).strip(), forms or [sympy.sympify(always)]))
        for how, listed in re.findall(r"criteria of stability (\w+) hold: (.*?)\.", self):
            found += [
                Claim(goal, [sympy.sympify(how == "always")]) for goal in re.findall(_CRITERION, listed)
            ]
        met = r"(?:Met at all strengths, but too long to write out|By the signs alone, always met): (.*?)\."
        for name in re.findall(r"[FΔ]\[\d+\]", " ".join(re.findall(met, self))):
            found.append(Claim(f"{name} {'<' if name[0] == 'F' else '>'} 0", [sympy.true]))
        return found

    def equations(self):
        """Each set-off `name = expression`, as a dictionary."""
        pairs = (
            re.fullmatch(r"(\S+) = (.*)", part.strip())
            for each in re.findall("⟦([^⟧]*)⟧", self)
            for part in re.split(r",\s", each)
        )
        return {pair[1]: formula(pair[2]) for pair in pairs if pair}

    def verdict(self):
        if not (found := re.search(r"Verdict: (\w[\w ]*)\.(.*)", self)):
            return None
        witnesses = {
            direction(outcome): {
                name: float(formula(value)) for name, value in re.findall(r"(\w\[[\d,]+\]) = ([^,]+)", given)
            }
            for outcome, given in re.findall(r"(An? \w+|Met|Failed) with (.*?)\.(?: |$)", found[2])
        }
        return Verdict(found[1], witnesses, Prose(found[2]))

    def criterion_verdicts(self):
        """By "Stability" or a criterion such as "F[3] < 0"."""
        found = re.findall(rf"^(Stability|{_CRITERION})\n(Verdict: .*)", self, re.MULTILINE)
        return {name: Prose(text).verdict() for name, text in found}

    def entries(self):
        return [
            _entry(under, Prose(text))
            for under, part in re.findall(r"^§ (?:Press on|Scenario:) (.*)\n([^§]*)", self, re.MULTILINE)
            for text in re.split(r"^Response of ", part, flags=re.MULTILINE)[1:]
        ]


def _entry(under, text):
    of, figures = re.match(r"(.*?) ((?:cycles:|net) .*)", text).groups()
    counts = re.findall(r"(\d+) (positive|negative)", figures)
    before = Prose(text.partition("Verdict:")[0])
    words = re.search(r"In words: (.*) exceeds (.*?)\.", before)
    common = re.search(r"Every (\w+) term holds (.*?)\.", before)
    paths = re.findall(r"^([+-])([^:(\n]*)(?::.*)? \(net (-?[\d.]+)", before, re.MULTILINE)
    return Entry(
        of=of,
        under=under,
        net=sum(int(size) * direction(word) for size, word in counts) if counts else numbers(figures)[0],
        expression=next(iter(before.equations().values()), None),
        claim=next(iter(before.claims()), None),
        in_words=words and tuple(list(map(link_named, side.split(" times "))) for side in words.groups()),
        opposition=common and (direction(common[1]), re.findall(r"\w\[[\d,]+\]", common[2])),
        paths=[(int(f"{sign}1"), route(names, of), float(net)) for sign, names, net in paths],
        verdict=text.verdict(),
    )


def route(text, itself=None):
    """The variables of a path or loop, from a report or a CSV file."""
    names = tuple(name.strip() for name in re.split("→|->", text))
    return (itself,) if names[0].endswith("itself") else names


# Tables and pictures


def _shade(latex):
    colour = re.search(r"color\{la(plus|minus)", latex)
    return 0 if not colour else 1 if colour[1] == "plus" else -1


@dataclass(frozen=True)
class Cell:
    """A cell of a table or a tile of a map. `shade` is the sign that its colour stands for, or 0."""

    text: str
    shade: int = 0
    strong: bool = False  # bold, or dark
    marked: bool = field(default=False, compare=False)  # with a footnote mark

    @property
    def numbers(self):
        return numbers(self.text)

    @property
    def value(self):
        """The first number. Cycles that cancel, and no cycles, are 0."""
        return 0 if self.text in ("±", "·") else self.numbers[0]

    @property
    def sign(self):
        if self.text in ("?", "", "○", "+", "-"):
            return {"?": None, "+": 1, "-": -1}.get(self.text, 0)
        return int(np.sign(self.value))

    @property
    def name(self):
        """A variable's name, without the number before it."""
        return re.sub(r"^\d+ ", "", self.text)


@dataclass(frozen=True)
class Table:
    """The first cell of each row is its label. A heat map is read as one of these too."""

    caption: str
    heads: list
    rows: list

    @property
    def labels(self):
        return [row[0].name for row in self.rows]

    @property
    def columns(self):
        return [head.name for head in self.heads[1:]]

    def each(self, attribute):
        """One attribute of every cell but the labels, as a list of rows."""
        return [[getattr(cell, attribute) for cell in row[1:]] for row in self.rows]

    def records(self):
        return [dict(zip((head.name for head in self.heads), row, strict=True)) for row in self.rows]


def _cell(latex):
    return Cell(plain(latex), _shade(latex), r"\boldmath" in latex, bool(_MARK.search(latex)))


def _rows(latex):
    return [list(map(_cell, re.split(r"(?<!\\)&", row))) for row in re.split(r"\\\\\*?", latex) if "&" in row]


def _tile(latex):
    rules = re.findall(r"\\vrule width ([\d.]+)mm height ([\d.]+)mm", latex[latex.index(r"\makebox") :])
    upright = {float(width) < float(height) for width, height in rules}
    text = "+" if upright == {True, False} else "-" if upright == {False} else plain(latex.split("mm]", 1)[1])
    return Cell(text, _shade(latex), "{white}" in latex, bool(_MARK.search(latex)))


def _points(latex):
    return [complex(float(x), float(y)) for x, y in re.findall(r"\((-?[\d.]+),(-?[\d.]+)\)", latex)]


def _head_signs(caption):
    """What the caption says that each shape of head means, by TikZ's name for the shape."""
    arrow, circle = re.search(r"arrowhead marks (.*?) and a circle (.*?) one", caption).groups()
    return {
        "Stealth": direction(arrow),
        "Latex": direction(arrow),
        "Circle": direction(circle),
        "Diamond": None,
    }


class Latex:
    """A report's LaTeX, or a fragment's. Tables and figures go by their labels, without `tab:` or `fig:`."""

    def __init__(self, source):
        self.source = source.rpartition(r"\begin{document}")[2]

    @cached_property
    def prose(self):
        """The text, captions included, without the summary, the tables and the pictures."""
        text = re.sub(r"\\section\*\{Summary\}.*?(?=\\section)", "", self.source, flags=re.DOTALL)
        text = re.sub(r"\\begin\{(tikzpicture|tabular|longtable)\}.*?\\end\{\1\}", "", text, flags=re.DOTALL)
        return Prose(plain(text.replace("[!htbp]", "")))

    @cached_property
    def summary(self):
        return Prose(plain(re.search(r"\\section\*\{Summary\}(.*?)\\section", self.source, re.DOTALL)[1]))

    def labels(self, kind):
        """The names of each "tab", "fig" or "ineq"."""
        return re.findall(rf"\\label\{{{kind}:([^{{}}]*)\}}", self.source)

    def _around(self, label):
        before, found, after = self.source.partition(rf"\label{{{label}}}")
        assert found, f"there is no {label}"
        caption = re.search(r"\\caption" + _GROUP + "$", before[before.rfind(r"\caption") :]) or re.match(
            r"%\s*\{\\small\\textbf\{[^{}]*\}(.*?)\\par\}", after, re.DOTALL
        )
        return before, plain(caption[1]), re.split(r"\\label\{|\\section", after)[0]

    def table(self, name):
        """With its parts joined, if it was split by columns or by rows."""
        _, caption, after = self._around(f"tab:{name}")
        panels = {}
        for _, body in re.findall(r"\\begin\{(tabular|longtable)\}(.*?)\\end\{\1\}", after, re.DOTALL):
            (heads,) = _rows(body.partition(r"\latoprule")[2].partition(r"\lamidrule")[0])
            panels.setdefault(tuple(heads), []).extend(_rows(body.rpartition(r"\lamidrule")[2]))
        lines = zip(*([list(heads), *rows] for heads, rows in panels.items()), strict=True)
        heads, *rows = ([parts[0][0], *(cell for part in parts for cell in part[1:])] for parts in lines)
        return Table(caption, heads, rows)

    def _picture(self, name):
        before, caption, _ = self._around(f"fig:{name}")
        return before.rpartition(r"\begin{tikzpicture}")[2], caption

    def inscriptions(self, name):
        """The texts that stand alone in a picture, such as the titles of its axes."""
        return [
            plain(text) for text in re.findall(r"^\\node.* at \S+ \{(.*)\};", self._picture(name)[0], re.M)
        ]

    def tiles(self, name):
        """A heat map, from the top down. Its marks are "+", "-", "○", "?", digits or nothing."""
        picture, caption = self._picture(name)
        kinds = {k: _tile(tile) for k, tile in re.findall(r"\\latile\{(\d+)\}(.*)", picture)}
        labels = re.findall(r"\\node\[anchor=east\] at \([^()]*\) \{(.*)\};", picture)
        lines = re.findall(r"\\node\[[^\]]*\] at \(0,(-?[\d.]+)\) \{(\\lat\{.*)\};", picture)
        heads = re.findall(r"\\node\[[^\]]*\] at \([\d.]+,1\) \{(.*)\};", picture)
        rows = [
            [_cell(label), *(kinds[k] for k in re.findall(r"\d+", line))]
            for label, (_, line) in zip(labels, sorted(lines, key=lambda row: -float(row[0])), strict=True)
        ]
        return Table(caption, [Cell(""), *map(_cell, heads)], rows)

    def digraph(self):
        """Each link's sign by (source, target), from 1: the shape of its head, as the caption explains it."""
        picture, caption = self._picture("digraph")
        meaning = _head_signs(caption)
        signs = {tip: meaning[shape] for tip, shape in re.findall(r"(\w+)/\.tip=\{(\w+)", picture)}
        boxes = {}
        for style, place, text in re.findall(r"\\node\[vertex(.*?)\] at (\S+) \{(.*)\};", picture):
            sizes = [float(size) / 2 for size in re.findall(r"minimum \w+=([\d.]+)", style)]
            boxes[int(re.search(r"\d+", text)[0])] = (*_points(place), sizes[0], sizes[-1])

        def touched(point):
            def gap(centre, wide, tall):
                away = point - centre
                return math.hypot(max(abs(away.real) - wide, 0), max(abs(away.imag) - tall, 0))

            return min(boxes, key=lambda k: gap(*boxes[k]))

        links = {}
        for first, last, line in re.findall(r"\\draw\[(\w*)-(\w+)[^\]]*\](.*);", picture):
            start, *_, end = map(touched, _points(line))
            links |= {(start, end): signs[last]} | ({(end, start): signs[first]} if first else {})
        return links

    def cycle_graphs(self, name):
        """For each small graph: the sign over it, and its links as `digraph` gives them."""
        picture, caption = self._picture(name)
        meaning, graphs = _head_signs(caption), []
        for scope in picture.split(r"\begin{scope}")[1:]:
            nodes = {
                int(k): _points(at)[0] for at, k in re.findall(r"(\S+) circle \S+ node \{\$(\d+)", scope)
            }
            links = {}
            for shape, line in re.findall(r"-\{(\w+)\[.*?\}\](.*);", scope):
                start, *_, end = (min((abs(p - at), k) for k, at in nodes.items())[1] for p in _points(line))
                links[start, end] = meaning[shape]
            graphs.append((_cell(re.search(r"\\node\[.*?\] at \S+ \{(.*)\};", scope)[1]).sign, links))
        return graphs

    def areas(self, name):
        """For each entry in the key of a coloured plane, points (x + iy) inside it, on the axes' scales."""
        picture, _ = self._picture(name)

        def scale(pattern):
            (low, first), *_, (high, last) = re.findall(pattern + r" \{(.*)\};", picture)
            start, end = (_cell(tick).value for tick in (first, last))
            return lambda place: start + (end - start) * (place - float(low)) / (float(high) - float(low))

        x, y = scale(r" at \(([\d.]+),-4.80\)"), scale(r" at \(-3.70,([\d.]+)\)")
        keys = dict(
            re.findall(r"\\path\[fill=([^,]*), draw.*\n\\node\[anchor=mid west.*? \{(.*)\};", picture)
        )
        areas = {}
        for colour, path in re.findall(r"\\path\[fill=([^,\]]*)\]([^;]*);", picture):
            corners = _points(path)
            middles = [(low + high) / 2 for low, high in zip(corners[::4], corners[2::4], strict=True)]
            areas[keys[colour]] = [complex(x(middle.real), y(middle.imag)) for middle in middles]
        return areas


# Files


def _csv_value(text):
    try:
        return float(text)
    except ValueError:
        return {"": None, "True": True, "False": False}.get(text, text.removeprefix("'"))


class Report:
    """What `la.report` writes for a model's text. Each kind of file is written once, when first read."""

    def __init__(self, folder, text, tables=False, alternatives=(), **options):
        self._folder, self._model, self._tables = folder, la.parse(text), tables
        self._options = options | {"alternatives": [la.parse(other) for other in alternatives]}

    def file(self, name, **more):
        return la.report(self._model, self._folder / name, **self._options, **more)

    def _write(self, name, **more):
        return self.file(name, **more).read_text(encoding="utf-8")

    @cached_property
    def latex(self):
        return Latex(self._write("report.tex", tables=self._folder / "tables" if self._tables else None))

    @cached_property
    def json(self):
        return json.loads(self._write("report.json"))

    @cached_property
    def fragments(self):
        """The LaTeX files of `--tables`, by name."""
        assert self.latex.source
        files = sorted((self._folder / "tables").glob("*.tex"))
        return {
            path.stem: Latex(path.read_text(encoding="utf-8")) for path in files if path.stem != "preamble"
        }

    def csv(self, name):
        """Each row as a dictionary, with numbers as floats and None for an empty cell."""
        assert name in self.fragments
        with (self._folder / "tables" / f"{name}.csv").open(encoding="utf-8-sig", newline="") as file:
            return [{head: _csv_value(text) for head, text in row.items()} for row in csv.DictReader(file)]

    def csv_matrix(self, name):
        """The rows of a CSV file, without their labels."""
        return [list(row.values())[1:] for row in self.csv(name)]
