"""A user's text and symbols as LaTeX that prints them and never runs them."""

from __future__ import annotations

import itertools
import re
import unicodedata
from functools import lru_cache
from itertools import pairwise

from pylatex.utils import escape_latex

from loopanalysis.model import Model
from loopanalysis.reporting.common.maths import GREEK

_LONGEST_WORD = 17  # letters, with wide ones counted twice
_BREAK_EVERY = 5

_GREEK = {letter: name for name, letter in GREEK.items()}
_GREEK_LIKE_LATIN = dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True))

_MATH = _GREEK | {
    "≤": "leq", "≥": "geq", "≠": "neq", "≈": "approx", "∼": "sim", "∞": "infty", "∆": "Delta",
    "→": "rightarrow", "←": "leftarrow", "↔": "leftrightarrow", "↑": "uparrow", "↓": "downarrow",
    "⇒": "Rightarrow", "∂": "partial", "⋅": "cdot",
}  # fmt: skip
_SUPERSCRIPTS = dict(zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-", strict=True))
_SUBSCRIPTS = dict(zip("₀₁₂₃₄₅₆₇₈₉₊₋", "0123456789+-", strict=True))

_SPECIAL = {
    # These would form ligatures, print as other glyphs, or be read as an argument of a `\\` before them.
    "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", '"': r"\textquotedbl{}",
    "`": r"\textasciigrave{}", "'": r"\textquotesingle{}", "^": r"\textasciicircum{}", "*": "{*}",
    "‘": "{`}", "ʻ": "{`}", "’": "{'}", "ʼ": "{'}", "“": "{``}", "”": "{''}",
    "‐": "{-}", "‑": r"\mbox{-}", "‒": "{--}", "–": "{--}", "—": "{---}", "―": "{---}",
    "′": r"\ensuremath{{}^{\prime}}", "″": r"\ensuremath{{}^{\prime\prime}}",
    "\xa0": "~", "\u202f": r"\,", "\xad": r"\-", "\u200b": "{}", "\ufeff": "{}",
    **_GREEK_LIKE_LATIN,
    **{sign: rf"\ensuremath{{\{name}}}" for sign, name in _MATH.items()},
    "−": r"\ensuremath{-}", "±": r"\ensuremath{\pm}",
    **{sign: rf"\ensuremath{{{{}}^{{{plain}}}}}" for sign, plain in _SUPERSCRIPTS.items()},
    **{sign: rf"\ensuremath{{{{}}_{{{plain}}}}}" for sign, plain in _SUBSCRIPTS.items()},
}  # fmt: skip

# What LaTeX reads from UTF-8 and Latin Modern can print, so that the source stays readable.
_AS_TYPED = frozenset(map(chr, range(0xA1, 0x180))) - set("ĦħĸĿŀŉŦŧſ") | set("‚„‹›†‡•…‰€™")
_ACCENTS = {
    "\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0304": "=", "\u0306": "u", "\u0307": ".",
    "\u0308": '"', "\u030a": "r", "\u030b": "H", "\u030c": "v", "\u0323": "d", "\u0326": "textcommabelow",
    "\u0327": "c", "\u0328": "k", "\u0331": "b",
}  # fmt: skip
_MATH_ACCENTS = {
    "`": "grave", "'": "acute", "^": "hat", "~": "tilde", "=": "bar", "u": "breve", ".": "dot", '"': "ddot",
    "v": "check",
}  # fmt: skip


@lru_cache(maxsize=4096)
def text(s: str) -> str:
    r"""Any text as LaTeX for text mode. A character that the fonts lack shows as its code, `[U+0416]`.

    >>> print(text("Cod & haddock (50%)"))
    Cod \& haddock (50\%)
    """
    # The places where a straight quote is surely an apostrophe.
    inside, after_s = r"(?<=\w)'(?=\w)", r"|(?<=\w\ws)'(?= \w)"
    s = re.sub(inside + after_s * (not re.search(r"(?<!\w)'\w", s)), "’", _composed(s))
    escaped = "".join(map(_word, re.split(r"([ -])", s)))
    return re.sub(r",(?=,)", ",{}", escaped)


def printable(s: str) -> bool:
    """Whether `text(s)` shows every character as itself."""
    return all(_glyph(character) is not None for character in _composed(s))


def printed_names(model: Model) -> tuple[str, ...]:
    """Each variable's name, or its number where the fonts cannot print the name."""
    return tuple(
        name if printable(name) else f"Variable {number}" for number, name in enumerate(model.variables, 1)
    )


@lru_cache(maxsize=4096)
def letters(name: str) -> str:
    """A user's symbol, or its subscript, for math mode."""
    return name if name.isascii() and name.isdigit() else _letter(name) if len(name) == 1 else _letters(name)


def _composed(s: str) -> str:
    """The text on one line, with accents joined to their letters."""
    s = re.sub(r"[ \t\n\r\f\v\x85\u2000-\u200a\u2028\u2029\u3000]+", " ", s)
    s = re.sub(r"[\ufb00-\ufb06]", lambda ligature: unicodedata.normalize("NFKC", ligature[0]), s)
    return unicodedata.normalize("NFC", s)


def _word(word: str) -> str:
    """A word, with places to break if it could be wider than a column."""
    glyphs = [_glyph(character) or _code(character) for character in word]
    if not printable(word):
        return r"\allowbreak{}".join(glyphs)
    if len(word) + sum(character.isupper() or character in "mw" for character in word) <= _LONGEST_WORD:
        return "".join(glyphs)
    # A word in camel case breaks between its parts. Any other break is the last resort.
    parts = [k for k in range(1, len(word)) if word[k - 1].islower() and word[k].isupper()]
    for start, end in pairwise([0, *parts, len(word)]):
        for k in range(start + _BREAK_EVERY, end - 1, _BREAK_EVERY):
            glyphs[k - 1] += r"\penalty500{}"
        glyphs[end - 1] += r"\allowbreak{}" * (end < len(word))
    return "".join(glyphs)


def _glyph(character: str) -> str | None:
    """The LaTeX for one character; None if the fonts lack it."""
    if character in _SPECIAL:
        return _SPECIAL[character]
    if " " <= character <= "~":
        return str(escape_latex(character))
    if character in _AS_TYPED:
        return character
    return _accented(character)


def _accented(character: str) -> str | None:
    """A Latin letter built from its base and one accent."""
    base, *marks = list(unicodedata.normalize("NFD", character))
    if not marks or marks[-1] not in _ACCENTS or not (base.isascii() and base.isalpha()):
        return None
    # A second accent needs a first that T1 holds as one glyph with its letter.
    inner = unicodedata.normalize("NFC", base + "".join(marks[:-1]))
    if len(inner) > 1 or inner > "ÿ":
        return None
    if inner in "ij" and unicodedata.combining(marks[-1]) == 230:  # an accent above replaces the dot
        inner = "\\" + inner
    return rf"\{_ACCENTS[marks[-1]]}{{{inner}}}"


def _code(character: str) -> str:
    return f"{{[}}U+{ord(character):04X}{{]}}"


def _letters(name: str) -> str:
    """A name character by character, spaced as a word and not as a product."""
    parts: list[str] = []
    for plain, run in itertools.groupby(name, lambda c: c.isascii() and (c.isalnum() or c == "_")):
        word = "".join(run)
        parts += [rf"\mathit{{{escape_latex(word)}}}"] if plain else map(_letter, word)
    # A command must not run into a letter that follows it.
    return " ".join(parts)


def _letter(character: str) -> str:
    if character.isascii() and character.isalnum():
        return character
    if character in _GREEK:
        return "\\" + _GREEK[character]
    if character in _GREEK_LIKE_LATIN:
        return rf"\mathrm{{{_GREEK_LIKE_LATIN[character]}}}"
    # Đ shares its glyph with Ð, as do compatibility characters with their plain forms.
    distinct = character != "Đ" and unicodedata.is_normalized("NFKC", character)
    glyph = _glyph(character)
    if not (glyph and distinct and character.isalpha()) or character in _SPECIAL:
        return rf"\mathrm{{{_code(character)}}}".replace("+", "{+}")
    base, *marks = list(unicodedata.normalize("NFD", character))
    if len(marks) == 1 and (accent := _MATH_ACCENTS.get(_ACCENTS[marks[0]])):
        dotless = {"i": r"\imath", "j": r"\jmath"}.get(base, base)
        return rf"{{\{accent}{{{dotless}}}}}"
    # The double braces make \bm take the text as one piece.
    return rf"{{{{\textit{{{glyph}}}}}}}"
