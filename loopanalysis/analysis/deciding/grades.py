"""What we say of a sign. Every output takes a response's grade from here."""

from __future__ import annotations

from dataclasses import dataclass

from loopanalysis.analysis.core.shares import Share

LIKELY_SHARE, LEAST_DRAWS = 0.9, 200
PROVED_SIGNS = {"increases": 1, "decreases": -1, "no change": 0}
STAR_KEY = "A star: the proof takes the uncertain links as present."

_SYMBOLS = {"increases": "+", "decreases": "-", "no change": ".", "likely up": "(+)", "likely down": "(-)"}


@dataclass(frozen=True, repr=False)
class Grade:
    """What may be said of the sign of one response.

    Attributes
    ----------
    verdict : str
        As `decide` gives it: "increases", "decreases", "no change", "either" or "undecided".
    likely : int or None
        1 or -1 if the sign is not proved, and at least 90% of 200 or more stable draws have it.
    rising, falling : Share or None
        The shares of stable draws with an increase and with a decrease, if there are any draws.
    needs_uncertain_links : bool
        Whether the proof takes the model's uncertain links as present. Without them, the sign may or may not hold.

    Examples
    --------
    >>> import loopanalysis as la
    >>> la.signs(la.parse("Hare *-> Lynx\\nself-limit: all"), draws=0)["Hare", "Lynx"].name
    'decreases'
    """

    verdict: str
    likely: int | None = None
    rising: Share | None = None
    falling: Share | None = None
    needs_uncertain_links: bool = False

    @property
    def proved(self) -> bool:
        return self.verdict in PROVED_SIGNS

    @property
    def sign(self) -> int | None:
        """The proved or the likely sign; None if it is open."""
        return PROVED_SIGNS.get(self.verdict, self.likely)

    @property
    def name(self) -> str:
        """One of "increases", "decreases", "no change", "likely up", "likely down" and "open"."""
        return self.verdict if self.proved else {1: "likely up", -1: "likely down", None: "open"}[self.likely]

    @property
    def symbol(self) -> str:
        """For a cell of a table: +, -, a dot, (+), (-) or ?, with a star if it needs the uncertain links."""
        return _SYMBOLS.get(self.name, "?") + "*" * self.needs_uncertain_links

    def __str__(self) -> str:
        return self.name + ", if the uncertain links are present" * self.needs_uncertain_links

    def __repr__(self) -> str:
        return str(self) if self.proved or self.rising is None else f"{self}; rises in {self.rising!r}"


def grade(verdict: str, rising: Share | None, falling: Share | None, needs_uncertain_links: bool) -> Grade:
    """A proof decides first, and then the draws. A weight never does."""
    if verdict in PROVED_SIGNS:
        return Grade(verdict, None, rising, falling, needs_uncertain_links)
    common = (
        sign
        for sign, share in ((1, rising), (-1, falling))
        if share is not None and share >= LIKELY_SHARE and share.draws >= LEAST_DRAWS
    )
    return Grade(verdict, next(common, None), rising, falling)
