"""A proof that some responses cannot occur together, in sentences."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from loopanalysis.analysis.core.provisos import stable_systems
from loopanalysis.analysis.deciding.decisions import Decision
from loopanalysis.analysis.predictions.responses import Response
from loopanalysis.analysis.rules.reasoning import Reasoning, name_in_words, response_in_words
from loopanalysis.engine.rules.balances import ANY, DOWN, MASK, UP, ZERO, Balance, Claim
from loopanalysis.engine.rules.checker import Refutation, refutes, signs_left
from loopanalysis.wording import some_of

_EFFECTS = {
    UP: "raised by {}",
    DOWN: "lowered by {}",
    UP | ZERO: "perhaps raised by {}",
    DOWN | ZERO: "perhaps lowered by {}",
    ANY: "moved either way by {}",
}
_OWN = {
    DOWN: "limits itself",
    UP: "increases itself",
    DOWN | ZERO: "may limit itself",
    UP | ZERO: "may increase itself",
    ANY: "may act on itself either way",
    ZERO: "has no self-effect",
}


class ProofLine(NamedTuple):
    """One step. `depth` counts the cases that it stands within."""

    depth: int
    text: str


class BalanceProof:
    """Why no stable system gives some responses together. Print it to read it.

    Attributes
    ----------
    lines : tuple of (depth, text)
        The steps, in plain sentences.
    variables : tuple of str
        Those whose balance it uses.
    signs_used : dict of str to Decision
        The responses whose proved sign it uses, each with its own proof.

    Examples
    --------
    >>> import loopanalysis as la
    >>> m = la.parse("Hare *-> Lynx\\nself-limit: all")
    >>> la.outcomes(m, "Hare").check({"Hare": 1, "Lynx": -1}).proof.verify()
    True
    """

    def __init__(self, reasoning: Reasoning, claims: Sequence[Claim], found: Refutation) -> None:
        self._reasoning, self._claims, self._found = reasoning, tuple(claims), found

    @cached_property
    def refutation(self) -> Refutation:
        """Shortening takes many calls of the solver, so it waits for a reader."""
        return self._reasoning.reasoner.refutation(self._claims, shortest=True) or self._found

    def verify(self) -> bool:
        """Check every step again, without the solver."""
        return refutes(self.refutation, self._claims)

    @property
    def variables(self) -> tuple[str, ...]:
        return self._names("row", "component")

    @property
    def signs_used(self) -> dict[str, Decision]:
        of = self._reasoning
        return {name: of.judge.decide(Response(of.model, name, of.column)) for name in self._names("sign")}

    def _names(self, *kinds: str) -> tuple[str, ...]:
        vertices = (fact.vertex for fact in self.refutation.balances() if fact.kind in kinds)
        return tuple(self._reasoning.model.nodes[vertex] for vertex in dict.fromkeys(vertices))

    @cached_property
    def lines(self) -> tuple[ProofLine, ...]:
        known = signs_left(self._claims)
        if not all(known.values()):
            name = name_in_words(self._reasoning.model, next(k for k in known if not known[k]))
            return (ProofLine(0, f"Two different responses are asked of {name}."),)
        used = {vertex for fact in self.refutation.balances() for vertex, _ in fact.terms}
        supposed = _all([self._says(vertex, signs) for vertex, signs in known.items() if vertex in used])
        return ProofLine(0, f"Suppose that {supposed}."), *self._steps(self.refutation, known, 0)

    def _steps(self, proof: Refutation, known: dict[int, int], depth: int) -> Iterator[ProofLine]:
        for fact, vertex, signs in proof.deductions:
            before = known.get(vertex, ANY)
            if fact.kind == "sign":
                systems = stable_systems(
                    self._reasoning.model, bool(self._reasoning.judge.prover.assumptions)
                )
                text = f"In {systems}, {self._says(vertex, signs)} under this press."
            else:
                others = [self._says(k, known[k]) for k, _ in fact.terms if k != vertex and k in known]
                since = f"As {_all(others)}, " if others else "So "
                text = f"{self._balance(fact)} {since}{self._says(vertex, signs)}."
            known[vertex] = before & signs
            if not known[vertex]:
                text += f" But {self._says(vertex, before)}, which is a contradiction."
            elif known[vertex] != signs:
                text += f" With what is known, {self._says(vertex, known[vertex])}."
            yield ProofLine(depth, text)
        for sign, case in proof.cases:
            yield ProofLine(depth, f"Take the case that {self._says(proof.vertex, MASK[sign])}.")
            yield from self._steps(case, known | {proof.vertex: MASK[sign]}, depth + 1)

    def _balance(self, fact: Balance) -> str:
        model, terms = self._reasoning.model, dict(fact.terms)
        name, own = name_in_words(model, fact.vertex), terms.pop(fact.vertex, ZERO)
        causes = [(name_in_words(model, k), signs) for k, signs in terms.items()] + [
            ("the press", fact.press)
        ]
        effects = [
            words.format(_all(names))
            for kind, words in _EFFECTS.items()
            if (names := [cause for cause, signs in causes if signs == kind])
        ]
        acted = f"it is {', '.join(effects)}, and by nothing else" if effects else "nothing else acts on it"
        if fact.kind == "component":
            acted = acted if effects else "they have no effect on it"
            return (
                f"Take all routes to {name} through the feedback around it, which is stable: in sum, {acted}."
            )
        outer = fact.vertex >= len(model.variables)
        return f"The balance of {name}: it {'is outside the feedback' if outer else _OWN[own]}; {acted}."

    def _says(self, vertex: int, signs: int) -> str:
        return response_in_words(self._reasoning.model, vertex, signs)

    def __repr__(self) -> str:
        return "\n".join("    " * depth + text for depth, text in self.lines)


def disproof(reasoning: Reasoning, claims: Sequence[Claim]) -> BalanceProof | None:
    found = None if reasoning.why_undecided else reasoning.reasoner.refutation(claims)
    return BalanceProof(reasoning, claims, found) if found else None


def _all(items: Sequence[str]) -> str:
    return str(some_of(items, len(items)))
