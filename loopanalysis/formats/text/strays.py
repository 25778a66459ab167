"""Words on a line that would pass for part of a name: a list's number, a comment, or a sign."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from loopanalysis.errors import ModelError
from loopanalysis.syntax.messages import Notices, excerpt
from loopanalysis.syntax.phrases import PLAIN_DASHES


@dataclass(frozen=True)
class Written:
    """A name without quotes, and whether it starts its line or ends it."""

    name: str
    first: bool
    line: int


@dataclass(frozen=True)
class _Stray:
    """The pattern's group is what is left of the name.

    One that is `common` in real names needs more proof, and one that is `sure` needs none.
    """

    pattern: str
    first: bool
    what: str
    advice: str
    common: bool = False
    sure: bool = False


_SIGN = "write A -> B for a positive link and A -* B for a negative one, with nothing after the name"
_COMMENT = "start a comment with #"
_LIST = "take the numbers or bullets out"
_SIGN_WORD = (
    r"(?i:(?:(?:strong|weak)(?:ly)? )?(?:pos|neg)(?:ative|itive)?(?:ly| effect| link)?|[-+]ve|plus|minus)"
)
_VERB = r"(?i:(?:in|de)creases|inhibit(?:s|ion|ory)|activat(?:es|ion)|reduces|promotes|represses|suppresses)"
_GRADE = r"(?i:(?:very )?(?:strong|weak|moderate|slight)(?:ly)?)"
_GRADED = rf"(?:[-+](?:ve|[0-9.]+)?[ :/]*{_GRADE}|{_GRADE}[ :/]*[-+](?:ve)?)"
# Brackets that open with a sign, or hold one alone: (- grazing), (negative weak), (-) grazing.
_ASIDE = rf"[(\[] *(?:-(?: |ve\b|[)\]]|[^\W\d]{{3}})|\+ *[)\]]|(?:{_GRADE} )?(?:{_SIGN_WORD}|{_VERB})\b).*"
# The last two bullets are Word's.
_MARKER = r"\(?[0-9]{1,4}[.):]\)? *+(?![0-9])|\(?[a-z]\) +|[▪▫■□‣⁃►▶➢➤✓✔◆◇❖\uf0a7\uf0b7] *"
_STRAYS = (
    *(
        _Stray(rf"(.+?) *[:(\[] *{_GRADED} *[)\]]?\.?", first, "a sign", _SIGN, sure=True)
        for first in (False, True)
    ),
    _Stray(rf"(?:{_MARKER})(.+)", True, "a list's number or bullet", _LIST),
    _Stray(r"(?:[0-9]{1,3}|[a-z]\.|[ivx]{2,4}\.) +(.+)", True, "a list's number", _LIST, common=True),
    _Stray(r"(?://+|%+) *(.+)", True, "a comment", _COMMENT),
    _Stray(r"(.+?)(?: *//| +%+ *+(?!cover|change|area|of\b)[^\W\d]).*", False, "a comment", _COMMENT),
    _Stray(rf"(.+?)(?:[ :(\[]+{_SIGN_WORD}[)\]]?\.?| *{_ASIDE})", False, "a sign", _SIGN),
    _Stray(rf"(.+?)(?: *: *(?:{_VERB}|(?:-|{_SIGN_WORD}) .+)| +: *1)", False, "a sign", _SIGN),
    _Stray(rf"(.+?) +(?:{_GRADED}|{_SIGN_WORD} \(?{_GRADE}\)?)", False, "a sign", _SIGN),
    _Stray(r"(.+?) *[(\[] *\+ .+", False, "a sign", _SIGN, common=True),
    _Stray(rf"(.+?)(?: +{_VERB}| +\+1| *: +[0-9.]+)", False, "a sign", _SIGN, common=True),
    _Stray(rf"(?:{_SIGN_WORD}|{_VERB}) *: *(.+)", True, "a sign", _SIGN),
    _Stray(rf"(.+?) +{_VERB}", True, "a sign", _SIGN, common=True),
)  # fmt: skip


def check_strays(written: Sequence[Written], listed: Collection[str], notices: Notices) -> None:
    """Refuse a name that the file shows to be another with something added, and tell of a doubtful one.

    A name that is `listed`, or that stands at both ends of lines, is a name: Gram negative can be one.
    """
    ends = {(each.name, each.first) for each in written}
    names = {*listed, *(each.name for each in written)}
    doubtful = [
        each for each in written if each.name not in listed and (each.name, not each.first) not in ends
    ]
    for stray in _STRAYS:
        pattern = re.compile(stray.pattern)
        found = [
            (each, each.name[slice(*match.span(1))])
            for each in doubtful
            if each.first == stray.first and (match := pattern.fullmatch(each.name.translate(PLAIN_DASHES)))
        ]
        for each, rest in found:
            if stray.sure or (rest in names and not (stray.common and len(found) == 1)):
                raise ModelError(
                    f"{excerpt(each.name)} looks like {excerpt(rest)} with {stray.what}; {stray.advice}. "
                    "If it is another variable, list every name on a variables: line",
                    line=each.line,
                )
        # Where the names at the other end are numbered too, the numbers belong to them.
        usual = stray.advice == _LIST and any(pattern.fullmatch(name) for name, first in ends if not first)
        if (told := [each for each, rest in found if rest in names or not stray.common]) and not usual:
            notices.add(
                f"{excerpt(told[0].name)} was read as one name; if it holds {stray.what}, {stray.advice}",
                *(each.line for each in told),
            )
