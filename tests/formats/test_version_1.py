"""Every kind of file that version 1 wrote opens whole. No reader has a part in the expected models."""

from dataclasses import replace
from fractions import Fraction as F
from pathlib import Path

import pytest

import loopanalysis as la
from loopanalysis import Distribution, Link, Model, Scenario
from loopanalysis.model import Assumption, Observation, Product

FOLDER = Path(__file__).parents[1] / "fixtures" / "version-1" / "converted"

KELP, URCHIN, COD, STAR, CRAB = "Kelp", "Sea urchin", "Cod, adult", "=Étoile", '6" crab'
BETA = Distribution("beta", 0, 1, (2, 5))
WIDE_BETA = Distribution("beta", F(1, 10), 3, (2, 5))
RAINFALL = Distribution("uniform", F(1, 5), F(1, 2))

SHORE = Model(
    (KELP, URCHIN, COD, STAR, CRAB, "Drifter"),
    (
        Link(KELP, KELP, -1),
        Link(COD, COD, -1),
        Link(URCHIN, KELP, -1, strength=F(1, 2), symbol="graze", paired=True, distribution=BETA),
        Link(KELP, URCHIN, 1, strength=F(1, 3), paired=True, distribution=WIDE_BETA),
        Link(COD, URCHIN, -1, uncertain=True, paired=True, chance=F(4, 5)),
        Link(URCHIN, COD, 1, uncertain=True, paired=True, chance=F(4, 5)),
        Link(STAR, URCHIN, -1, uncertain=True, chance=F(1, 4), group="stars"),
        Link(STAR, CRAB, 1, uncertain=True, symbol="shelter", chance=F(1, 4), group="stars"),
        Link(CRAB, KELP, None),
    ),
    title='Shore, "north" #2',
    inputs=("Rain",),
    outputs=("Catch",),
    external_links=(
        Link("Rain", KELP, 1, strength=F(2), distribution=RAINFALL),
        Link(COD, "Catch", 1),
        Link("Rain", "Catch", -1),
    ),
    scenarios=(Scenario("storm", (("Rain", 1), (KELP, F(-5, 2)))), Scenario("-Cod, adult", ((COD, -1),))),
    observations=(Observation("storm", (("Catch", -1), (CRAB, 0))),),
    assumptions=(
        Assumption(Product(1, ((KELP, URCHIN),)), "<", Product(F(1, 5), ((URCHIN, KELP),))),
        Assumption(Product(1, ((KELP, KELP), (KELP, KELP))), ">=", Product(F(1, 3), ((STAR, CRAB),))),
    ),
    distribution=Distribution("log-uniform", F(1, 1000), 1),
    self_distribution=Distribution("fixed", 1, 1),
    chance="random",
    positions=((KELP, 0, 2), (COD, 1.5, -1), ("Rain", -3, 0.25)),
)
POND = Model(
    ("Algae", "Daphnia", "Perch"),
    (
        Link("Algae", "Algae", -1, strength=F(1, 2)),
        Link("Daphnia", "Algae", -1, strength=F(1), paired=True),
        Link("Algae", "Daphnia", 1, strength=F(1, 10), paired=True),
        Link("Perch", "Daphnia", -1, strength=F(1, 3), paired=True),
        Link("Daphnia", "Perch", 1, strength=F(1, 50_000), paired=True),
    ),
)
LAKE = Model(
    ("N", "P"),
    (
        Link("N", "N", -1, strength=F(1, 5)),
        Link("P", "N", -1, strength=F(1)),
        Link("N", "P", 1, strength=F(4, 25)),
    ),
    title="Lake",
    scenarios=(Scenario("cull", (("P", -1),)),),
)


def links_with(links, *fields):
    return tuple(Link(k.source, k.target, k.sign, **{f: getattr(k, f) for f in fields}) for k in links)


def as_graphml(model):
    return replace(model, scenarios=(), observations=(), assumptions=())


def as_edge_list(model):
    return Model(model.variables, links_with(model.links, "uncertain", "strength", "symbol"))


def as_matrix(model):
    quantified = all(link.strength for link in model.links)
    return Model(model.variables, links_with(model.links, *["strength"] * quantified))


def as_qmm(model):
    """qmm has no unknown sign, and no beta distribution but on 0 to 1."""

    def kept(links):
        signed = [
            replace(k, distribution=None) if k.distribution == WIDE_BETA else k for k in links if k.sign
        ]
        return links_with(signed, "uncertain", "chance", "distribution")

    parts = {part: getattr(model, part) for part in ("title", "inputs", "outputs", "positions")}
    return Model(model.variables, kept(model.links), external_links=kept(model.external_links), **parts)


KINDS = {
    ".txt": lambda model: model,
    ".graphml": as_graphml,
    ".json": as_qmm,
    ".csv": as_matrix,
    ".tsv": as_matrix,
    "-links.csv": as_edge_list,
    "-links.tsv": as_edge_list,
}
MODELS = {"shore": SHORE, "pond": POND, "lake": LAKE}
EXPECTED = {name + ending: kept(model) for name, model in MODELS.items() for ending, kept in KINDS.items()}
EXPECTED |= {f"sources/{name}.txt": model for name, model in MODELS.items()}


@pytest.mark.parametrize("name", EXPECTED)
def test_each_file_opens_whole(name):
    model = la.load(FOLDER / name)
    assert replace(model, equations=None) == EXPECTED[name]
    assert model.positions == EXPECTED[name].positions
    assert model.notices == ()
    assert bool(model.equations) == name.endswith("lake.txt")


@pytest.mark.parametrize("name", ["lake.txt", "sources/lake.txt"])
def test_equations_open_whole(name):
    equations = la.load(FOLDER / name).equations

    def written(definitions):
        return {each.name: str(each.formula) for each in definitions}

    assert written(equations.rates) == {"N": "r*N*(1 - N/K) - a*N*P", "P": "P*(e*a*N - m)"}
    assert equations.parameters == ("r", "K", "a", "e", "m")
    assert written(equations.values) == {"r": "1", "K": "10", "a": "0.5", "e": "1/5", "m": "0.2"}
    assert written(equations.equilibrium) == {"N": "2", "P": "1.6"}


def test_no_file_is_left_unchecked():
    files = {path.relative_to(FOLDER).as_posix() for path in FOLDER.rglob("*") if path.is_file()}
    assert files - {"README.md", ".gitattributes"} == set(EXPECTED)
