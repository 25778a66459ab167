"""The model itself: a signed digraph, checked as a whole."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, TypeVar

from loopanalysis.errors import ModelError, QueryError
from loopanalysis.exact import exact_number, is_whole
from loopanalysis.model.distribution import Distribution
from loopanalysis.model.equations import Equations
from loopanalysis.model.parts import (
    Assumption,
    Link,
    Observation,
    Scenario,
    check_distribution,
    checked_chance,
)
from loopanalysis.wording import did_you_mean

if TYPE_CHECKING:
    import networkx
    import sympy

    from loopanalysis.model.editing import Edit

MAX_VARIABLES = 1000

Variable = str | int
_Item = TypeVar("_Item", bound=Variable | Link)
Orientation = Literal["columns", "rows"]
Position = tuple[str, float, float]


@dataclass(frozen=True)
class Model:
    """A signed digraph, and what is known of it. A variable is its name, or its number from 1.

    Parameters
    ----------
    variables : tuple of str
        The names, in the order of the community matrix.
    links : tuple of Link
        The direct effects among the variables.
    title : str, optional
    scenarios, observations, assumptions : tuple, optional
        Presses by name, the signs seen under them, and what is known of the strengths.
    inputs, outputs : tuple of str, optional
        Things outside the feedback, which only act or are only acted on.
    external_links : tuple of Link, optional
        The links from inputs and to outputs.
    distribution, self_distribution : Distribution, optional
        What strengths, and those of self-effects, are drawn from where a link has none of its own.
    chance : Fraction or "random", optional
        That an uncertain link without its own is present. "random" is QPress's rule: one chance for all,
        uniform on 0 to 1, drawn anew each time.
    equations : Equations, optional
        Those that the links were derived from.
    positions : tuple of (name, x, y), optional
        Places in a drawing, in any unit, with y growing downwards.
    file, orientation, notices : optional
        Where the model was read from, which way its matrix ran, and what was merged, skipped or assumed.
        Like `positions`, they play no part in equality.
    orientation_in_doubt : bool, optional
        Whether the matrix may well run the other way: nobody said which way it runs, it is not symmetric,
        and its diagonal is empty, as in a cognitive map. It plays no part in equality either.

    References
    ----------
    Dambacher, Li and Rossignol (2002). Relevance of community structure in assessing indeterminacy of
    ecological predictions. Ecology 83, 1372–1385.

    Examples
    --------
    >>> import loopanalysis as la
    >>> la.Model(("Hare", "Lynx"), (la.Link("Hare", "Lynx", 1), la.Link("Lynx", "Hare", -1)))
    <Model: 2 variables, 2 links>
    """

    variables: tuple[str, ...]
    links: tuple[Link, ...]
    title: str | None = field(default=None, kw_only=True)
    scenarios: tuple[Scenario, ...] = field(default=(), kw_only=True)
    observations: tuple[Observation, ...] = field(default=(), kw_only=True)
    assumptions: tuple[Assumption, ...] = field(default=(), kw_only=True)
    inputs: tuple[str, ...] = field(default=(), kw_only=True)
    outputs: tuple[str, ...] = field(default=(), kw_only=True)
    external_links: tuple[Link, ...] = field(default=(), kw_only=True)
    distribution: Distribution | None = field(default=None, kw_only=True)
    self_distribution: Distribution | None = field(default=None, kw_only=True)
    chance: Fraction | Literal["random"] | None = field(default=None, kw_only=True)
    equations: Equations | None = field(default=None, kw_only=True)
    positions: tuple[Position, ...] = field(default=(), kw_only=True, compare=False)
    file: str | None = field(default=None, kw_only=True, compare=False)
    orientation: Orientation | None = field(default=None, kw_only=True, compare=False)
    orientation_in_doubt: bool = field(default=False, kw_only=True, compare=False)
    notices: tuple[str, ...] = field(default=(), kw_only=True, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "variables", tuple(self.variables))
        self._check_names()
        self._check_links()
        self._check_priors()
        self._check_positions()
        # One order of links, so that equal graphs are equal models however they were written.
        place = {name: k for k, name in enumerate(self.nodes)}
        for name in ("links", "external_links"):
            ordered = sorted(getattr(self, name), key=lambda link: (place[link.target], place[link.source]))
            object.__setattr__(self, name, tuple(ordered))

    def _check_names(self) -> None:
        if not self.variables:
            raise ModelError("the model has no variables")
        if len(self.variables) > MAX_VARIABLES:
            raise ModelError(f"the model has {len(self.variables)} variables; the limit is {MAX_VARIABLES}")
        seen: set[str] = set()
        for name in self.nodes:
            if not isinstance(name, str) or not name.strip():
                raise ModelError(f"{name!r} is not a name; a name is text that is not blank")
            if name in seen:
                raise ModelError(f"the name {name!r} is used twice")
            seen.add(name)

    def _check_links(self) -> None:
        inside = set(self.variables)
        sources, targets = inside | set(self.inputs), inside | set(self.outputs)
        for link in self.links:
            for name in (link.source, link.target):
                if name not in inside:
                    raise ModelError(f"{link}: {unknown_name(name, self.variables)}")
        for link in self.external_links:
            if (
                link.source not in sources
                or link.target not in targets
                or {link.source, link.target} <= inside
            ):
                raise ModelError(f"{link} leads neither from an input nor to an output")
        ends: set[tuple[str, str]] = set()
        symbols: set[str] = set()
        for link in (*self.links, *self.external_links):
            if (link.source, link.target) in ends:
                raise ModelError(f"{link} is given twice")
            ends.add((link.source, link.target))
            if link.symbol in symbols:
                raise ModelError(f"the symbol {link.symbol!r} serves two links; each link needs its own")
            if link.symbol:
                symbols.add(link.symbol)

    def _check_priors(self) -> None:
        check_distribution(self.distribution, "the model")
        check_distribution(self.self_distribution, "the model")
        if self.chance not in (None, "random"):
            object.__setattr__(self, "chance", checked_chance(self.chance, "the model"))
        tied = {
            (link.source, link.target): link for link in (*self.links, *self.external_links) if link.paired
        }
        for link in tied.values():
            reverse = tied.get((link.target, link.source), link)
            if (link.chance, link.group) != (reverse.chance, reverse.group):
                raise ModelError(
                    f"{link} and its reverse are one line, so they share one chance and one group"
                )
        chances: dict[str, Fraction | None] = {}
        for link in (*self.links, *self.external_links):
            if link.group and chances.setdefault(link.group, link.chance) != link.chance:
                raise ModelError(f"the links of the group {link.group!r} differ in chance; a group has one")

    def _check_positions(self) -> None:
        places: dict[str, Position] = {}
        for name, x, y in self.positions:
            if name not in self.nodes:
                raise ModelError(f"a position is given, but {unknown_name(str(name), self.nodes)}")
            if name in places:
                raise ModelError(f"{name!r} has two positions")
            if exact_number(x) is None or exact_number(y) is None:
                raise ModelError(f"the position of {name!r} is not two finite numbers")
            places[name] = name, float(x), float(y)
        object.__setattr__(self, "positions", tuple(places[name] for name in self.nodes if name in places))

    @classmethod
    def from_matrix(
        cls, rows: Iterable[Iterable[Any]], names: Sequence[str] | None = None, *, title: str | None = None
    ) -> Model:
        """Build a model from a community matrix, in which each column acts on each row.

        Parameters
        ----------
        rows : nested lists, array or DataFrame
            A matrix of only -1, 0 and 1 holds signs; any other holds strengths too. None is an unknown sign.
        names : sequence of str, optional
            By default those of a DataFrame, else "1", "2" and so on.
        title : str, optional

        Returns
        -------
        Model

        Examples
        --------
        >>> import loopanalysis as la
        >>> la.Model.from_matrix([[-1, -1], [1, 0]], ["Prey", "Predator"]).link("Prey", "Predator").sign
        1
        """
        if hasattr(rows, "columns"):
            rows, labels = _frame_rows(rows)
            names = labels if names is None else names
        values = _square_matrix(rows)
        variables = tuple(map(str, range(1, len(values) + 1) if names is None else names))
        if len(variables) != len(values):
            raise ModelError(f"there are {len(variables)} names for a matrix of {len(values)} rows")
        quantified = any(value not in (-1, 0, 1, None) for row in values for value in row)
        links = [
            Link(source, target, None)
            if value is None
            else Link(source, target, 1 if value > 0 else -1, strength=abs(value) if quantified else None)
            for target, row in zip(variables, values, strict=True)
            for source, value in zip(variables, row, strict=True)
            if value != 0
        ]
        return cls(variables, tuple(links), title=title, orientation="columns")

    @classmethod
    def from_networkx(cls, graph: networkx.DiGraph) -> Model:
        """Build a model from a digraph whose edges point from cause to effect.

        Parameters
        ----------
        graph : networkx.DiGraph
            Each edge carries `sign`, and maybe `strength`, `uncertain` and `symbol`.

        Returns
        -------
        Model

        Examples
        --------
        >>> import loopanalysis as la
        >>> import networkx
        >>> la.Model.from_networkx(networkx.DiGraph([("Lynx", "Hare", {"sign": -1})])).variables
        ('Lynx', 'Hare')
        """
        if not hasattr(graph, "is_directed") or not graph.is_directed():
            raise ModelError("from_networkx needs a directed graph (networkx.DiGraph)")
        links = [
            _edge_link(str(source), str(target), data) for source, target, data in graph.edges(data=True)
        ]
        return cls(tuple(map(str, graph.nodes)), tuple(links), title=graph.graph.get("title"))

    def to_networkx(self) -> networkx.DiGraph:
        """The variables and their links as a digraph.

        Returns
        -------
        networkx.DiGraph
            Edges point from cause to effect, and carry what `from_networkx` reads.

        Examples
        --------
        >>> import loopanalysis as la
        >>> la.parse("Hare *-> Lynx").to_networkx()["Lynx"]["Hare"]["sign"]
        -1
        """
        import networkx

        graph = networkx.DiGraph(**({"title": self.title} if self.title else {}))
        graph.add_nodes_from(self.variables)
        for link in self.links:
            given = {"strength": link.strength, "symbol": link.symbol, "paired": link.paired}
            extra = {key: value for key, value in given.items() if value}
            graph.add_edge(link.source, link.target, sign=link.sign, uncertain=link.uncertain, **extra)
        return graph

    def with_self_limits(self, variables: Iterable[Variable] | None = None) -> Model:
        """A copy in which variables limit themselves, unless they have a self-effect.

        Parameters
        ----------
        variables : str, int, or a collection of them, optional
            All, by default.

        Returns
        -------
        Model
            If a link was added, it has no equations.

        Examples
        --------
        >>> import loopanalysis as la
        >>> la.parse("Hare *-> Lynx").with_self_limits("Hare").link("Hare", "Hare").sign
        -1
        """
        chosen = (
            self.variables if variables is None else dict.fromkeys(map(self.name, one_or_many(variables)))
        )
        added = tuple(Link(name, name, -1) for name in chosen if (name, name) not in self._links)
        # With a link that they do not give, the equations no longer describe the model.
        return replace(self, links=self.links + added, equations=None if added else self.equations)

    def with_links(self, links: str | Link | Iterable[str | Link]) -> Model:
        """A copy with these links. One that is there already is replaced, and keeps its priors.

        Parameters
        ----------
        links : str, Link, or a collection of them
            Arrows as in a model file, one on each line. A new name becomes the last variable.

        Returns
        -------
        Model
            Whatever else it had to leave out is told in a warning, and in its `notices`.

        Examples
        --------
        >>> import loopanalysis as la
        >>> la.parse("Hare *-> Lynx").with_links("Plants *-> Hare").variables
        ('Hare', 'Lynx', 'Plants')
        """
        return self._edit().add_links(one_or_many(links)).finish()

    def without_links(self, links: str | Link | Iterable[str | Link]) -> Model:
        """A copy without these links. Every variable stays.

        Parameters
        ----------
        links : str, Link, or a collection of them
            Each head must match a link of the model in its sign. Dashes and values do not matter.

        Returns
        -------
        Model
            Whatever else it had to leave out is told in a warning, and in its `notices`.

        Examples
        --------
        >>> import loopanalysis as la
        >>> la.parse("Hare *-> Lynx").without_links("Lynx -* Hare") == la.parse("Hare -> Lynx")
        True
        """
        return self._edit().remove_links(one_or_many(links)).finish()

    def without_variables(self, variables: Variable | Iterable[Variable]) -> Model:
        """A copy without these variables and their links. The rest are numbered anew.

        Parameters
        ----------
        variables : str, int, or a collection of them
            Inputs and outputs may be among them.

        Returns
        -------
        Model
            Whatever else it had to leave out is told in a warning, and in its `notices`.

        Examples
        --------
        >>> import loopanalysis as la
        >>> la.parse("Plants *-> Hare\\nHare *-> Lynx").without_variables("Lynx")
        <Model: 2 variables, 2 links>
        """
        return self._edit().remove_nodes(one_or_many(variables)).finish()

    def _edit(self) -> Edit:
        # Editing reads arrows, and their syntax is built on this module.
        from loopanalysis.model.editing import Edit

        return Edit(self)

    def number(self, variable: Variable) -> int:
        """The number of a variable, from 1, as in the subscripts.

        Parameters
        ----------
        variable : str or int

        Returns
        -------
        int

        Examples
        --------
        >>> import loopanalysis as la
        >>> la.parse("Hare *-> Lynx").number("Lynx")
        2
        """
        if is_whole(variable):
            if not 1 <= int(variable) <= len(self.variables):
                raise QueryError(
                    f"there is no variable {variable}; they are numbered 1 to {len(self.variables)}"
                )
            return int(variable)
        if not isinstance(variable, str) or variable not in self._numbers:
            raise QueryError(unknown_name(str(variable), self.variables))
        return self._numbers[variable]

    def name(self, variable: Variable) -> str:
        """The name of a variable.

        Parameters
        ----------
        variable : str or int

        Returns
        -------
        str

        Examples
        --------
        >>> import loopanalysis as la
        >>> la.parse("Hare *-> Lynx").name(2)
        'Lynx'
        """
        return self.variables[self.number(variable) - 1]

    def node(self, node: Variable) -> str:
        """The name of a variable, an input or an output.

        Parameters
        ----------
        node : str or int
            Only variables have numbers.

        Returns
        -------
        str

        Examples
        --------
        >>> import loopanalysis as la
        >>> la.parse("inputs: Rain\\nRain -> Plants").node("Rain")
        'Rain'
        """
        return str(node) if node in self.inputs or node in self.outputs else self.name(node)

    def link(self, source: Variable, target: Variable) -> Link:
        """The direct effect of `source` on `target`. Where there is none, it raises QueryError.

        Parameters
        ----------
        source, target : str or int
            The cause, and what it acts on.

        Returns
        -------
        Link

        Examples
        --------
        >>> import loopanalysis as la
        >>> la.parse("Hare *-> Lynx").link("Lynx", "Hare").sign
        -1
        """
        ends = self.node(source), self.node(target)
        if ends not in self._links:
            raise QueryError(f"{ends[0]!r} has no direct effect on {ends[1]!r}")
        return self._links[ends]

    def symbol_name(self, source: Variable, target: Variable) -> str:
        """The name of a link's symbol: the user's own, else `a_{target,source}`.

        Parameters
        ----------
        source, target : str or int
            The cause, and what it acts on.

        Returns
        -------
        str
            The letter is b for a link from an input, c for one to an output, and d for one that is both.

        Examples
        --------
        >>> import loopanalysis as la
        >>> la.parse("Hare *-> Lynx").symbol_name("Hare", "Lynx")
        'a_{2,1}'
        """
        link = self.link(source, target)
        from_input, to_output = link.source in self.inputs, link.target in self.outputs
        row = self.outputs.index(link.target) + 1 if to_output else self._numbers[link.target]
        column = self.inputs.index(link.source) + 1 if from_input else self._numbers[link.source]
        return link.symbol or f"{'abcd'[from_input + 2 * to_output]}_{{{row},{column}}}"

    def symbol(self, source: Variable, target: Variable) -> sympy.Symbol:
        """A link's strength as a SymPy symbol.

        Parameters
        ----------
        source, target : str or int
            The cause, and what it acts on.

        Returns
        -------
        sympy.Symbol
            Positive, or real where the link's sign is unknown.

        Examples
        --------
        >>> import loopanalysis as la
        >>> la.parse("Hare *-> Lynx").symbol("Hare", "Lynx")
        a_{2,1}
        """
        import sympy

        kind = "positive" if self.link(source, target).sign else "real"
        return sympy.Symbol(self.symbol_name(source, target), **{kind: True})

    def matrix(self) -> sympy.Matrix:
        """The symbolic community matrix A.

        Returns
        -------
        sympy.Matrix
            Each column acts on each row.

        Examples
        --------
        >>> import loopanalysis as la
        >>> la.parse("Hare *-> Lynx").matrix().tolist()
        [[0, -a_{1,2}], [a_{2,1}, 0]]
        """
        import sympy

        matrix = sympy.zeros(len(self.variables))
        for link in self.links:
            place = cell_of(self, link.source, link.target)
            matrix[place] = (link.sign or 1) * self.symbol(link.source, link.target)
        return matrix

    @cached_property
    def nodes(self) -> tuple[str, ...]:
        """The variables, then the inputs, then the outputs."""
        return self.variables + self.inputs + self.outputs

    @cached_property
    def all_links(self) -> tuple[Link, ...]:
        """The links, then the external links."""
        return self.links + self.external_links

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.variables, 1)}

    @cached_property
    def _links(self) -> dict[tuple[str, str], Link]:
        return {(link.source, link.target): link for link in self.all_links}

    def __repr__(self) -> str:
        title = f" {self.title!r}" if self.title else ""
        return f"<Model{title}: {len(self.variables)} variables, {len(self.links)} links>"

    def _repr_svg_(self) -> str | None:
        from loopanalysis.drawing.svg import digraph_svg

        return digraph_svg(self)


def one_or_many(given: Iterable[_Item] | _Item) -> Iterable[_Item]:
    return given if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def role_of(model: Model, name: str, inner: str = "variable") -> str:
    """Whether a name is an "input" or an "output"; `inner` is the word for a variable."""
    return "input" if name in model.inputs else "output" if name in model.outputs else inner


def cell_of(model: Model, source: Variable, target: Variable) -> tuple[int, int]:
    """Where A holds the effect of `source` on `target`: (row, column), from 0."""
    return model.number(target) - 1, model.number(source) - 1


def unknown_name(name: str, known: Iterable[str]) -> str:
    """Say that `name` is not a variable, and suggest the nearest one."""
    return f"there is no variable {name!r}{did_you_mean(name, known, 0.5)}"


def _frame_rows(frame: Any) -> tuple[list[list[Any]], list[str] | None]:
    """A DataFrame's rows, with its columns in the order of its index, and its names."""
    index, columns = list(frame.index), list(frame.columns)
    if index == list(range(len(index))):
        return frame.to_numpy().tolist(), None if columns == index else list(map(str, columns))
    if set(index) != set(columns):
        raise ModelError("the rows and the columns of the table have different names")
    return frame[index].to_numpy().tolist(), list(map(str, index))


def _square_matrix(rows: Any) -> list[list[Fraction | None]]:
    try:
        cells = [list(row) for row in (rows.tolist() if hasattr(rows, "tolist") else rows)]
    except TypeError:
        raise ModelError("a matrix is a list of rows, each a list of numbers") from None
    values = [[exact_number(cell) for cell in row] for row in cells]
    for i, row in enumerate(cells):
        if len(row) != len(cells):
            raise ModelError(f"row {i + 1} has {len(row)} entries, but the matrix has {len(cells)} rows")
        for j, cell in enumerate(row):
            if cell is not None and values[i][j] is None:
                raise ModelError(f"row {i + 1}, column {j + 1} holds {cell!r}, which is not a finite number")
    return values


def _edge_link(source: str, target: str, data: dict[str, Any]) -> Link:
    edge = f"the edge from {source!r} to {target!r}"
    if "sign" not in data or data["sign"] not in (1, -1, None):
        raise ModelError(f"{edge} needs a `sign` of 1, -1 or None")
    sign = None if data["sign"] is None else int(data["sign"])
    strength = None
    if data.get("strength") is not None:
        strength = exact_number(data["strength"])
        if strength is None or (strength < 0 and sign != -1):
            raise ModelError(f"{edge} has the strength {data['strength']!r}; a strength is a number above 0")
        strength = abs(strength)
    uncertain, paired = bool(data.get("uncertain")), bool(data.get("paired"))
    return Link(source, target, sign, uncertain, strength, data.get("symbol"), paired=paired)
