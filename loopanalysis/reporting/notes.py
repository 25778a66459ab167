"""What was assumed or left unused in the model as a whole, in sentences that every kind of output carries."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain

from loopanalysis.analysis.core.provisos import no_equilibrium_found
from loopanalysis.analysis.core.rounding import RoundingError, is_rounded
from loopanalysis.analysis.net_effects.matrices import net_effects
from loopanalysis.analysis.simulation.comparison import by_name
from loopanalysis.analysis.stability.classes import stability
from loopanalysis.model import Model, link_in_words
from loopanalysis.reporting.findings import Findings, void_of
from loopanalysis.reporting.options import Options
from loopanalysis.syntax.assumptions import assumption_in_words
from loopanalysis.wording import listing, plural, say, some_of

_SYMBOLS_ON_A_PAGE = 1400
_MANY_PAGES, _LONG = 500, 1800  # seconds


def forewarnings(findings: Findings) -> Iterator[str]:
    """What to say before the work starts, if the flags ask for a great deal."""
    options, usual, size = findings.options, Options(), len(findings.model.variables)
    seconds = findings.draws * findings.seconds_for_a_draw
    if findings.drawn and options.draws and seconds > _LONG:
        yield (
            f"{findings.draws:,} draws of {plural(size, 'variable')} may take {seconds / 3600:,.1f} hours or more, "
            "unless the budget stops them first; Ctrl-C stops, and a smaller --draws is quicker"
        )
    if findings.has("conditions") and (
        options.max_terms > usual.max_terms or options.max_entries > usual.max_entries
    ):
        counts = findings.predictions.absolute
        terms = sorted(
            count
            for of, row in zip(counts.rows, counts.values, strict=True)
            for to, count in zip(counts.columns, row, strict=True)
            if of in (findings.responding or [of]) and to in (findings.pressed or [to])
            if count and count <= options.max_terms
        )
        # An entry is printed as its cycles, as an inequality, and solved.
        pages = 3 * sum(terms[: options.max_entries]) * size // _SYMBOLS_ON_A_PAGE
        if pages > _MANY_PAGES:
            yield (
                f"--max-terms and --max-entries allow up to about {pages:,} pages of conditions; Ctrl-C stops, and "
                "--press with --response chooses fewer"
            )


def orientation_note(model: Model) -> Iterator[str]:
    if model.orientation is None:
        return
    cause, effect, other = (
        ("column", "row", "rows") if model.orientation == "columns" else ("row", "column", "columns")
    )
    signs = {(link.source, link.target): link.sign for link in model.links}
    # A link that the other reading would not give lets the reader check this one.
    telling = [link for link in model.links if signs.get((link.target, link.source), 0) != link.sign]
    example = next(iter(telling or model.links), None)
    said = f"The matrix was read with each {cause} acting on each {effect}"
    if example is None:
        yield f"{said}."
    else:
        words = "variable " * example.source.isdecimal() + link_in_words(example)
        yield say(f"{said}: {{}}. If that is wrong, use --orientation {other}.", words)


def notes_of_many(findings: Findings) -> Iterator[str]:
    """Where no model comes first, each note names those that it is true of."""
    about: dict[str, list[str]] = {}
    for name, model in by_name([findings.model, *findings.alternatives]).items():
        first = void_of(stability(model, budget=findings.options.budget)), no_equilibrium_found(model)
        own = (orientation_note(model), link_notes(model), _given(model, findings.options), model.notices)
        for note in chain(filter(None, first), *own):
            about.setdefault(note, []).append(name)
    yield from (say("{}: {}", some_of(names, len(names)), note) for note, names in about.items())
    yield from _not_simulated(findings)


def link_notes(model: Model, void: bool = False) -> Iterator[str]:
    limited = {link.source for link in model.links if link.source == link.target}
    free = [name for name in model.variables if name not in limited]
    if free and not void and not model.equations:
        yield say(
            "No self-effect is given for {}, and none was added. --self-limit adds negative ones.",
            listing(free),
        )
    if uncertain := [link_in_words(link) for link in model.all_links if link.uncertain]:
        links = plural(len(uncertain), "uncertain link")
        yield f"The symbolic results treat {links} as present: {listing(uncertain, 5)}."
    if unknown := [link_in_words(link) for link in model.all_links if link.sign is None]:
        yield (
            f"The sign of {plural(len(unknown), 'link')} is unknown: {listing(unknown, 5)}. "
            "Every net value and weight that such a link touches is left blank."
        )


def _given(model: Model, options: Options) -> Iterator[str]:
    if any(link.strength for link in model.all_links):
        yield say(
            "Verdicts and simulations fix each link that has a strength at that value; counts use the signs alone."
            if options.strengths
            else "The model gives strengths. Counts, verdicts and simulations use its signs alone; see --strengths."
        )
    if said := list(
        dict.fromkeys(f"{assumption_in_words(each)} ({each.text})" for each in model.assumptions)
    ):
        yield f"Verdicts and simulations assume that {'; that '.join(said)}. Counts and weights do not."


def _not_simulated(findings: Findings) -> Iterator[str]:
    if findings.why_no_simulation:
        yield say("Simulations are left out: {}.", findings.why_no_simulation)


def prior_notes(findings: Findings) -> Iterator[str]:
    model, options = findings.model, findings.options
    yield from _given(model, options)
    yield from _not_simulated(findings)
    if model.observations and not (findings.drawn or findings.has("rules") or findings.has("comparison")):
        yield "The observe lines were read, but only simulations and rules use them."
    if model.equations and not options.strengths and (findings.has("signs") or findings.has("conditions")):
        yield "Verdicts and simulations let each link vary freely, though the equations tie links together."
    if (options.strengths or findings.has("sensitivity") or findings.has("net-effects")) and is_rounded(
        model
    ):
        yield from _doubts(findings)


def _doubts(findings: Findings) -> Iterator[str]:
    names = findings.model.variables
    if problem := findings.why_no_numbers:
        if isinstance(problem, RoundingError) and findings.options.strengths:
            yield (
                "Stability at the given strengths is in doubt, so a simulation at them may rest on the "
                "rounding alone."
            )
        return
    effects = net_effects(findings.model)
    if doubtful := [f"{of} to {to}" for of in names for to in names if effects[of, to] is None]:
        yield (
            f"The response of {listing(doubtful, 5)} may be exactly 0. Any sign that the rounded strengths give "
            "it, in a simulation or a switch, may come from the rounding alone."
        )
