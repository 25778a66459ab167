"""The links of a graph whose edges have attributes, labels and heads, as in GraphML and DOT."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from loopanalysis.errors import ModelError
from loopanalysis.formats.common import signs
from loopanalysis.formats.common.attributes import Data, flag, signs_if_all_one, with_details, with_priors
from loopanalysis.formats.common.builder import ModelBuilder
from loopanalysis.formats.common.drawings import clean_label
from loopanalysis.formats.common.sign_words import EdgeType, edge_type
from loopanalysis.formats.common.signs import Field, loose_key, number_in, signed_type, spelled_type
from loopanalysis.model import Link, Model
from loopanalysis.syntax.messages import Notices, excerpt
from loopanalysis.wording import effect

_TELLING = signs.SIGNS + signs.TYPES + signs.LABELS + signs.WEIGHTS
_NEVER_SIGNS = ("symbol", "uncertain", "uncertain_group", "draw", "id", "x", "y")


@dataclass(frozen=True)
class Edge:
    """`heads` are those at its target and at its source, if it is drawn. "none" is no head."""

    ends: tuple[str, str]
    data: Data
    labels: Sequence[str] = ()
    heads: tuple[str, str] | None = None
    dashed: bool = False
    colour: str = ""

    @property
    def fields(self) -> list[Field]:
        named = [(name, text) for name, text in self.data.items() if name not in _NEVER_SIGNS]
        return named + [("label", text) for text in self.labels if text]

    def texts(self, keys: Sequence[str]) -> list[str]:
        return [text for key in keys for name, text in self.fields if loose_key(name) == key]


@dataclass(frozen=True)
class Heads:
    """A program's names for heads, and the notice that tells how they were read, if they need one."""

    positive: Sequence[str]
    negative: Sequence[str]
    legend: str = ""

    def sign(self, head: str) -> int | None:
        return 1 if head in self.positive else -1 if head in self.negative else None


def graph_model(edges: Sequence[Edge], whole: Data, heads: Heads, builder: ModelBuilder) -> Model:
    """The model, once the builder has its nodes. `whole` holds the attributes of the graph."""
    reader = _EdgeReader(edges, heads, builder.notices)
    if edges and not any(map(reader.says_sign, edges)):
        raise ModelError("the edges have no signs; give each edge an attribute 'sign', which is 1 or -1")
    links = [link for edge in edges for link in reader.links(edge)]
    builder.add_links(links)
    if len({edge.colour for edge in edges}) > 1 and {link.sign for link in links} == {1}:
        builder.notices.add(
            "the lines differ in colour, which was not read, and every link is positive; "
            "if a colour means negative, label those lines with -"
        )
    builder.title = clean_label(whole.get("title", ""), builder.notices) or None
    return with_priors(signs_if_all_one(builder.build(), [edge.data for edge in edges]), whole)


class _EdgeReader:
    """What a plain arrow or a weight above 0 means depends on how the other edges show their signs."""

    def __init__(self, edges: Sequence[Edge], heads: Heads, notices: Notices) -> None:
        self.heads, self.notices = heads, notices
        self.told: set[EdgeType] = set()
        self.spare: list[str] = []
        weights = [text for edge in edges for text in edge.texts(signs.WEIGHTS)]
        drawn = {heads.sign(head) for edge in edges for head in edge.heads or ()}
        # Whether weights or heads tell the two signs apart.
        self.signed = -1 in drawn or any(signed_type(text) == EdgeType(-1) for text in weights)
        if not self.signed and not any(map(self._said, edges)):
            self._find_spare(edges)
        self.spelled = {kind for edge in edges for _, kind in self._said(edge, numbers=False)}
        self.labels_positive = EdgeType(1) in self.spelled and -1 not in drawn
        # The fields in which some edge spells its sign.
        self.spelling = {*self.spare} | {
            name
            for edge in edges
            for name, text in edge.fields
            if loose_key(name) in _TELLING and spelled_type(text) and not number_in(text)
        }

    def _find_spare(self, edges: Sequence[Edge]) -> None:
        """Attributes that hold nothing but signs, whatever their names."""
        texts: dict[str, set[str]] = {}
        for name, text in (field for edge in edges for field in edge.fields):
            texts.setdefault(name, set()).add(text)
        self.spare = [name for name in texts if signs.spells_signs(texts[name])]
        for name in self.spare:
            self.notices.add(f"signs were read from the attribute {excerpt(name)}")

    def _said(self, edge: Edge, numbers: bool = True) -> list[tuple[str, EdgeType]]:
        """Each text that gives a sign. One for this direction alone comes before a type such as competition."""
        meant = edge.texts(signs.SIGNS) + [edge.data[name] for name in self.spare if name in edge.data]
        said = [(text, signed_type(text) or spelled_type(text)) for text in meant]
        said += [(text, spelled_type(text)) for text in edge.texts(signs.TYPES + signs.LABELS)]
        # A weight above 0 may be only a size.
        weights = [text for text in edge.texts(signs.WEIGHTS) if (number_in(text) or 0) <= 0]
        said += [(text, spelled_type(text)) for text in weights if numbers or not number_in(text)]
        known = [(text, kind) for text, kind in said if kind and kind.forward]
        return sorted(known, key=lambda pair: bool(pair[1].backward))

    def says_sign(self, edge: Edge) -> bool:
        given = edge.texts(signs.SIGNS + signs.WEIGHTS) or "sign_unknown" in edge.data
        return bool(given or edge.heads or self._said(edge))

    def links(self, edge: Edge) -> list[Link]:
        """One link; or none for a sign of 0, or two for a line with two heads or a type such as competition."""
        where = effect(*edge.ends)
        try:
            if any(number_in(edge.data.get(key, "")) == 0 for key in (*signs.SIGNS, "weight")):
                self.notices.add(f"{where} has a sign or a weight of 0, and was skipped")
                return []
            return self._links(edge)
        except ModelError as error:
            raise ModelError(error.cause if where in error.cause else f"for {where}, {error.cause}") from None

    def _links(self, edge: Edge) -> list[Link]:
        kind = signs.agreed_type(self._said(edge))
        meant = bool(edge.texts(signs.SIGNS)) or "sign_unknown" in edge.data
        drawn = None if meant else edge.heads
        two_heads = drawn and "none" not in drawn
        if kind and kind.backward and self.signed and (drawn or edge.texts(signs.WEIGHTS)) and not meant:
            kind = None
        if kind and {text.casefold() for text in edge.texts(["direction"])} & signs.MUTUAL:
            kind = signs.mutual(kind)
        if kind and kind.backward:
            ends = edge.ends[::-1] if drawn and drawn[0] == "none" != drawn[1] else edge.ends
            return self._both_ways(self._detailed(Link(*ends, kind.forward), edge), kind)
        sign = kind.forward if kind else None
        links = self._drawn(edge, drawn, sign) if drawn else [Link(*edge.ends, sign or self._weighed(edge))]
        if meant and sign == 1 and edge.heads and self.heads.sign(edge.heads[0]) == -1:
            self.notices.add(f"{links[0]} has a negative head, but was read as positive, as its sign says")
        if meant and edge.heads and edge.heads[1] != "none":
            self.notices.add(f"the edge for {links[0]} has one sign, so the head at its start was skipped")
        if links and not (two_heads and links[0].sign != links[1].sign):
            assumed = not kind and not self.signed and links[0].sign == 1
            advice = {"advice": "label its line with + or -"} if drawn and not kind else {}
            signs.notice_passed_over(edge.fields, links[0].sign, assumed, self.notices, None, **advice)
        return [self._detailed(link, edge) for link in links]

    def _detailed(self, link: Link, edge: Edge) -> Link:
        return with_details(link, edge.data, edge.dashed, self.notices)

    def _both_ways(self, link: Link, kind: EdgeType) -> list[Link]:
        # Gephi gives every edge the weight 1.
        links = signs.both_ways(
            replace(link, strength=None) if link.strength == 1 else link, kind, self.notices
        )
        if len(links) > 1 and kind not in self.told:
            self.told.add(kind)
            self.notices.add(
                f"an edge and those like it were read as two links: {signs.two_way_meaning(link, kind)}"
            )
        return links

    def _unknown(self, edge: Edge) -> bool:
        marked = [
            *edge.texts((*signs.SIGNS, "type")),
            *(text for text in self._labels(edge) if len(text) > 1 or text == "?"),
        ]
        return flag(edge.data, "sign_unknown") or EdgeType(None) in map(edge_type, marked)

    def _weighed(self, edge: Edge) -> int | None:
        """The sign of an edge that has no heads, and spells none."""
        if self._unknown(edge):
            return None
        written = next(iter(edge.texts(signs.SIGNS)), "")
        if not written and any(map(number_in, edge.texts(signs.WEIGHTS[1:]))):
            if self.spelled and not self.signed:
                self.notices.add(f"{effect(*edge.ends)} {self._unlabelled(edge)}")
            else:
                self.notices.add("an edge with no sign and a weight above 0 was read as a positive link")
            return 1
        found = f"the sign {excerpt(written)}, which is not 1 or -1" if written else "no sign"
        self.notices.add(f"{effect(*edge.ends)} has {found}, so its sign was read as unknown")
        return None

    def _unlabelled(self, edge: Edge) -> str:
        return signs.check_unlabelled(self._labels(edge), self.spelled, drawn=bool(edge.heads))

    def _labels(self, edge: Edge) -> list[str]:
        return [
            text for name, text in edge.fields if name in self.spelling or loose_key(name) in signs.LABELS
        ]

    def _drawn(self, edge: Edge, heads: tuple[str, str], given: int | None) -> list[Link]:
        ends, loop = edge.ends, edge.ends[0] == edge.ends[1]
        drawn = [(head, way) for head, way in zip(heads, (ends, ends[::-1]), strict=True) if head != "none"]
        if not drawn:
            self.notices.add(f"the line between {ends[0]!r} and {ends[1]!r} has no head, and was skipped")
        if drawn and loop and self.labels_positive and not given and not any(edge.texts(_TELLING)):
            # In yEd, a click that slips draws one.
            self.notices.add(
                f"the loop on {ends[0]!r} has no sign, though other lines have one, and was skipped; "
                "if it is a self-effect, label it with + or -"
            )
            return []
        links = []
        for head, way in drawn:
            sign = self.heads.sign(head)
            # In a causal loop diagram every head is an arrow, and the label gives the sign.
            if given and sign != -1 and (len(drawn) == 1 or heads[0] == heads[1]):
                sign = given
            elif given and (given != sign or (len(drawn) == 2 and heads[0] != heads[1])):
                raise ModelError("the label and the heads of the line give different signs; make them agree")
            elif sign == 1 and self._unknown(edge):
                sign = None
            elif sign == 1 and self.spelled and not self.signed:
                self.notices.add(f"{effect(*way)} {self._unlabelled(edge)}")
            else:
                self._notice_head(head, way, sign)
            links.append(Link(*way, sign, paired=len(drawn) == 2 and not loop))
        return links

    def _notice_head(self, head: str, way: tuple[str, str], sign: int | None) -> None:
        if not sign:
            self.notices.add(
                f"{effect(*way)} has a head of the kind {excerpt(head)}, so its sign was read as unknown"
            )
        elif sign == 1 and way[0] == way[1] and not self.signed:
            self.notices.add(f"{effect(*way)} has an arrow and no sign, and was read as positive")
        elif self.heads.legend:
            self.notices.add(self.heads.legend)
