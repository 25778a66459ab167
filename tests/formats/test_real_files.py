"""Files as people have them. Each is read rightly, or refused with the right cause."""

import gzip
import json
import random
from contextlib import suppress
from fractions import Fraction
from pathlib import Path

import pytest
from formats.files import EDGES, NAMED, NUMBERED, PAIR, graphml, refusal, signs, told, workbook, yed

import loopanalysis as la
from loopanalysis.formats import render

INPUTS = Path(__file__).parents[1] / "fixtures" / "inputs"
EXPECTED = json.loads((INPUTS / "expected.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", EXPECTED)
def test_each_sample(name):
    wanted = EXPECTED[name]
    try:
        model = la.load(INPUTS / name)
    except la.ModelError as error:
        assert any(word in error.cause for word in wanted.get("or_says", wanted.get("says", [])))
    else:
        if "links" in wanted:
            inner = {(link.source, link.target): link.sign for link in model.links}
            assert inner == signs("\n".join(wanted["links"]))
        else:
            assert any(word in told(model) for word in wanted.get("notice") or wanted["says"])


# One rule for the signs of tables and graphs


def as_table(fields):
    rows = [[*ends, *(texts[k] for texts in fields.values())] for k, ends in enumerate(EDGES)]
    return "\n".join(map(",".join, [["Source", "Target", *fields], *rows]))


def as_graphml(fields):
    return graphml(
        *(
            (*ends, "".join(f"<data key='{name}'>{texts[k]}</data>" for name, texts in fields.items()))
            for k, ends in enumerate(EDGES)
        )
    )


def as_dot(fields):
    lines = [
        f"{source} -> {target} ["
        + ", ".join(f'"{name}"="{texts[k]}"' for name, texts in fields.items())
        + "]"
        for k, (source, target) in enumerate(EDGES)
    ]
    return "digraph {\n" + "\n".join(lines) + "\n}"


WRITTEN = pytest.mark.parametrize("write", [as_table, as_graphml, as_dot])
ONES = {"Weight": ("1.0", "1.0")}


@WRITTEN
@pytest.mark.parametrize(
    "fields",
    [
        {"Label": ("+", "-"), **ONES},
        {"Label": ("", "−"), **ONES},
        {"Type": ("Directed", "Directed"), "Edge Label": ("(+)", "(-)"), **ONES},
        {"label": ("+0.8", "-0.5"), **ONES},
        {"label": ("feeds", "reduces"), **ONES},
        {"Type": ("causal loop", "causal loop"), "Label": ("++", "--")},
        {"Type": ("+", "causal loop"), "Label": ("", "-")},
        {"Connection types": ("Positive influence", "strongly negative"), **ONES},
        {"edgeType": ("same", "opposite"), **ONES},
        {"Polarities": ("+ve", "-ve"), **ONES},
        {"Signs": ("1", "-1"), **ONES},
        {"Type of interaction": ("WeakPositive", "Negative (strong)")},
        {"strength": ("Strong positive", "Weak Negative"), **ONES},
        {"Weights": ("0.5", "-2")},
        {"Kind": ("positive", "negative"), **ONES},
        {"type": ("predation", "predation"), "sign": ("+", "-")},
        {"label": ("food", "kills"), "sign": ("+", "-")},
    ],
    ids=str,
)
def test_a_sign_is_found_wherever_it_is(write, fields):
    assert signs(write(fields)) == signs(PAIR)


@WRITTEN
@pytest.mark.parametrize(
    "fields",
    [
        {"sign": ("+", "+"), "Label": ("+", "-")},
        {"Label": ("+", "+"), "weight": ("1", "-1")},
        {"Type": ("+", "+"), "strength": ("Weak positive", "Weak negative")},
    ],
    ids=str,
)
def test_signs_that_conflict_are_refused(write, fields):
    assert "opposite signs" in refusal(write(fields))


@WRITTEN
@pytest.mark.parametrize(
    ("fields", "word"),
    [
        ({"Label": ("food", "negative feedback on growth"), **ONES}, "negative feedback"),
        ({"sign": ("+", "+"), "Expert": ("positive", "negative")}, "'negative'"),
        ({"sign": ("+", "+"), "type": ("", "competition")}, "competition"),
    ],
)
def test_what_looks_like_a_sign_is_told_of(write, fields, word):
    assert word in told(model := la.parse(write(fields))) and "looks like a sign" in told(model)


@pytest.mark.parametrize("write", [as_table, as_graphml])
def test_a_two_way_type_does_not_overrule_signed_weights(write):
    assert signs(write({"Types": ("predator-prey",) * 2, "weight": ("0.2", "-1")})) == signs(PAIR)


def test_an_unlabelled_loop_is_stray_only_where_labels_give_the_signs():
    loop = yed("Hare", "Hare")
    assert ("Hare", "Hare") not in signs(graphml(yed(*EDGES[0], "+"), yed(*EDGES[1], "-"), loop))
    assert signs(graphml(yed(*EDGES[0]), yed(*EDGES[1], head="circle"), loop))["Hare", "Hare"] == 1
    assert "'Hare' on 'Hare'" in told(la.parse(graphml(yed(*EDGES[0]), yed(*EDGES[1], "-"), loop)))


# Things that are not variables


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1) Hare -> Fox\n2) Fox -* Hare", "numbers or bullets"),
        ("1 Hare -> Fox\n2 Fox -* Hare", "numbers or bullets"),
        ("▪ Hare -> Fox\n▪ Fox -* Hare", "numbers or bullets"),
        ("- Hare -> Fox", "take that out"),
        ("• Hare -> Fox", "take that out"),
        ("Hare -> Fox % food\nFox -* Hare", "comment with #"),
        ("Hare -> Fox\n% Fox -* Hare", "comment with #"),
        ("Hare -> Fox\n// Fox -* Hare", "comment with #"),
        ("Hare -> Fox\nFox -> Hare (inhibits)", "A -* B"),
        ("Hare -> Fox\nFox -> Hare Negative", "A -* B"),
        ("Hare -> Fox : 1\nFox -> Hare : -1", "A -* B"),
        ("Hare -> Fox -1", "A -* B"),
        ("Hare -> (-) Fox", "A -* B"),
        ("Hare -> Fox;", "take that out"),
        ("Hare *-> Fox (-)", "one too many"),
        ("Hare -* Fox (+)", "one too many"),
        ("Hare *-> Fox = 0,5", "needs a point"),
        ("Sea otters eat sea urchins", "*->"),
        ("from,to,sign\nHare,Fox,+\n//Fox,Hare,-", "commented out"),
        ("from,to,sign\nHare,Fox,+\n% Fox,Hare,-", "commented out"),
        ("from,to,sign\nHare,#NAME?,+", "spreadsheet's error"),
        (",Hare,#REF!\nHare,-1,-1\n#REF!,1,0", "spreadsheet's error"),
        ("from,to,sign\nHare,Fox; Owl,+\nFox,Owl,-", "several names"),
        ("- – +\n+ – -\n– + –", "two kinds of dash"),
        ("Source,Target,Type,Weight\nHare,Fox,Undirected,1", "undirected"),
    ],
)
def test_what_the_file_shows_to_be_wrong_is_refused(text, cause):
    assert cause in refusal(text)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("Soap -* Gram negative", "Gram negative"),
        ("1. Hare -> Fox", "1. Hare"),
        ("Hare -> Fox // food", "Fox // food"),
        ("from,to,sign\nNA,Fox,+", "NA"),
        ("from,to,sign\n#1 fishery,Cod,-\nCod,Seal,+", "#1 fishery"),
        ('from,to,sign\nKelp,"Urchin, Abalone",+\nUrchin,Kelp,-', "Urchin, Abalone"),
        ("Kelp -> Crab and Cod\nCrab -> Cod", "Crab and Cod"),
        (",A,B,Total\nA,-1,0,0\nB,1,-1,0\nTotal,1,1,-1", "Total"),
    ],
)
def test_a_doubtful_name_is_kept_with_a_notice(text, name):
    model = la.parse(text)
    assert name in model.variables and name in told(model)


@pytest.mark.parametrize(
    "text",
    [
        "Gram negative *-> Phage\nSugar -> Gram negative",
        'Kelp -> "Kelp negative"',
        "variables: Kelp, Kelp negative, Urchin, Urchins\nKelp -> Kelp negative\nUrchin -> Urchins",
        "1. Kelp -> 2. Urchin\n2. Urchin -> 3. Otter",
        "Population -> Population increase",
        "Age 1 -> Age 2\nAge 2 -> Age 10\nPreyA -> PreyB\nSpecies I -> Species II",
        "Nitrite -> Nitrate\nMicroalgae *-* Macroalgae\nBiotic -> Abiotic\nBear -* Boar\nMoose -> Mouse",
        "Male -> Female\nSea -> Seal\nFishers -> Fishery\nN -> P\nCover 5% -> E. coli",
        'from,to,sign\nCod,"Cod, adult",+',
        '"from","to","sign"\n"NA","Fox",1\n"#x","Fox",1',
        ",A,B\nA,-,0\nB,+,-",
    ],
)
def test_real_names_open_without_a_word(text):
    assert la.parse(text).notices == ()


@pytest.mark.parametrize(
    ("right", "slip"),
    [
        *(("Kelp", "Klep"), ("Wolves", "Wolf"), ("Mayflies", "mayfly"), ("Otters", "Oters")),
        *(("Sea urchin", "Sea urchen"), ("Fishes", "Fish"), ("Age 1 herring", "Age 1 hering")),
    ],
)
def test_a_slip_is_pointed_out(right, slip):
    for text in (f"A -> {right}\n{slip} -> B", f"from,to,sign\nA,{right},+\n{slip},B,+"):
        assert f"{right!r} and {slip!r} are nearly the same" in told(la.parse(text))


@pytest.mark.parametrize("format", ["text", "matrix", "edge-list", "qmm", "graphml", "dot"])
def test_what_we_write_opens_whole_whatever_its_names(format):
    names = ["#REF!", "NA", "A", "#A", "A, NA", "A negative", "1. A", '%a\\n"&amp;<b>x</b>', "b\\", "Total"]
    rows = [[-(i == j) + (i == j + 1) for j in range(len(names))] for i in range(len(names))]
    model = la.Model.from_matrix(rows, names)
    assert render(model, "model", format)[1] == []


@pytest.mark.parametrize(
    "text",
    [
        ",Hare,Fox,Total\nHare,-1,-1,-2\nFox,1,0,1\nTotal,0,-1,",
        ",Hare,Fox,Total\nHare,-,-,2\nFox,+,0,1\nTotal,2,1,3",
        ",Sum,Hare,Fox\nSum,0,0.13,-0.3\nHare,-0.63,-0.333,-0.3\nFox,0.47,0.467,0",
    ],
)
def test_totals_that_add_up_are_skipped(text):
    assert signs(text) == signs(NAMED) and "totals" in told(la.parse(text))


def test_a_hidden_column_is_told_of_and_a_matrix_is_no_sheet_of_nodes(tmp_path):
    matrix = [("Name", "Hare", "Fox"), ("Hare", -1, -1), ("Fox", 1, 0)]
    book, path = workbook(tmp_path, Matrix=matrix, Links=[("from", "to", "sign"), ("A", "B", 1)])
    book["Matrix"].column_dimensions["C"].hidden = True
    book.save(path)
    assert "hidden column" in told(la.load(path, sheet="Matrix"))
    with pytest.raises(la.ModelError, match="several sheets"):
        la.load(path)


# Orientation

BY_ROWS = "{},Hare,Fox\nHare,-1,1\nFox,-1,0\n"


@pytest.mark.parametrize(
    "text",
    [
        *map(BY_ROWS.format, ["row → column", "From (rows) / To (columns)", "from ↓ to →", "Cause-Effect"]),
        *map(BY_ROWS.format, ["Effect of / on", "to → from ↓"]),
        "Table 1. The effect of each row variable on each column variable\n" + BY_ROWS.format(""),
        BY_ROWS.format("") + "\nNote: columns are affected by rows",
        "Rows are causes, columns are effects\n" + BY_ROWS.format(""),
        ",To,\n" + BY_ROWS.format(""),
        ",,Effect on,\n,,Hare,Fox\nEffect of,Hare,-1,1\n,Fox,-1,0",
        ",To,,\nFox,Hare,,\n1,-1,Hare,From\n0,-1,Fox,",
        ",,From,\n,,Hare,Fox\nTo,Hare,-1,-1\n,Fox,1,0",
        "# rows act on columns\nvariables: Hare, Fox\n-1 1\n-1 0",
        "names = ['Hare', 'Fox']\nA = [[-1, 1], [-1, 0]]  # effect of row i on column j",
        "Effect of column on row\n,Hare,Fox\nHare,-1,-1\nFox,1,0",
        "Rows are the effects of the columns\n,Hare,Fox\nHare,-1,-1\nFox,1,0",
        "# columns are responses to a press\nvariables: Hare, Fox\n-1 -1\n1 0",
        ",Drivers,Responses\n,Hare,Fox\nHare,-1,-1\nFox,1,0",
    ],
)
def test_a_stated_orientation_is_followed(text):
    assert signs(text) == signs(NAMED)


def test_the_user_overrules_a_title_and_an_unclear_one_is_told_of():
    text = BY_ROWS.format("Effect of row on column")
    model = la.parse(text, orientation="columns")
    assert model.orientation == "columns" and "that you gave" in told(model)
    model = la.parse("# transposed from a map in which rows act on columns\n-1 -1\n1 0")
    assert model.orientation == "columns" and "unclear" in told(model)


def test_an_unstated_orientation_with_an_empty_diagonal_is_in_doubt():
    text = ",A,B\nA,0,1\nB,-1,0"
    assert la.parse(text).orientation_in_doubt and la.parse(text, self_limit=True).orientation_in_doubt
    assert not la.parse(text, orientation="columns").orientation_in_doubt
    for sure in (f"to\\from{text}", "-1 1\n-1 0", "0 1\n1 0", PAIR):
        assert not la.parse(sure).orientation_in_doubt


# What should open

PASTED = {
    "matrix(c(-1, 1, -1, 0), 2)": NUMBERED,
    "> A = matrix(c(-1,-1,1,0),2,2,T)": NUMBERED,
    "library(QPress)\nn <- 2\nx <- c(-1, -1, # hare\n 1, 0)\nA <-\n matrix(nc=n, data=x, byrow=TRUE)": NUMBERED,
    "A <- matrix(c(-1,1,-1,0), 2, dimnames=list(c('Hare','Fox'), NULL))": NAMED,
    'v <- c("Hare", "Fox")\nA <- matrix(c(-1,1,-1,0), 2)\nrownames(A) <- colnames(A) <- v\nsolve(A)': NAMED,
    'structure(c(-1L, 1L, -1L, 0L), dim = c(2L, 2L), dimnames = list(c("Hare", "Fox"), c("Hare", "Fox")))': NAMED,
    "rbind(Hare=c(-1,-1), Fox=c(1,0))": NAMED,
    "A <- cbind(c(-1,1), c(-1,0))": NUMBERED,
    'm <- QPress::parse.digraph(c("Hare *-> Fox", "Hare -* Hare"), labels=c("Fox", "Hare"))': NAMED,
    'm <- parse.digraph("Hare *-> Fox")\nm <- enforce.limitation(m)': f"{PAIR}\nself-limit: all",
    "import numpy as np\nA = np.array([\n\t[-1., -1.],\n\t\n\t[1., 0.],\n], dtype=float)": NUMBERED,
    "[[-1 -1]\n [ 1  0]]": NUMBERED,
    "Matrix([[-1, -1], [1, 0]])": NUMBERED,
    "% pond\nA = [-1, -1 % hare\n 1, ...\n 0];\nnames = {'Hare', 'Fox'};": NAMED,
    "A =\n\n    -1    -1\n     1     0\n": NUMBERED,
    "(* pond *) a = {{-1, -1}, {1/2, 0}} // MatrixForm": NUMBERED,
    'names:=["Hare","Fox"]:\nA:=Matrix([[-1,-1],[1,0]]);': NAMED,
    "# Pond\n\n| | **Hare** | Fox |\n|:-|:-:|-:|\n| **Hare** | \\- | - |\n| Fox | + | 0 |\n\nSee above.": NAMED,
    "from | to | sign\n--- | --- | ---\nHare | Fox | +\nFox | Hare | -": PAIR,
    "| - | - |\n| + | 0 |": NUMBERED,
    "$A = \\left[\\begin{array}{rr} -1 & -\\frac{1}{2} \\\\[2pt] \\phantom{-}1 & 0 \\end{array}\\right]$": NUMBERED,
    "\\begin{tabular}{l|cc}\\toprule\n & Hare & \\textit{Fox} \\\\ \\hline\nHare & $-$ & $-$ \\\\ % x\n"
    "Fox & $+$ & 0 \\\\\n\\bottomrule\\end{tabular}": NAMED,
    "> A\n         Sea hare Red fox\nSea hare       -1      -1\nRed fox         1       0": (
        "Sea hare -* Sea hare\nSea hare *-> Red fox"
    ),
    "     Hare\n[1,]   -1\n[2,]    1\n     Fox\n[1,]  -1\n[2,]   0": NAMED,
    "  Age 1  Age 2\nAge 1  0  -1\nAge 2  1  0": "Age 1 *-> Age 2",
    "Hare Fox\n[1,]   -1  -1\n[2,]    1   0": NAMED,
    "     [,1] [,2]\nHare   -1   -1\nFox     1    0": NAMED,
    '"Hare" "Fox"\n"Hare" -1 -1\n"Fox" 1 0': NAMED,
    "  from   to sign\n1 Hare  Fox    1\n2  Fox Hare   -1": PAIR,
    "Hare -> Fox (+)\nFox -> Hare [−]": PAIR,
    "Hare -> Fox: positive\nFox -> Hare, -": PAIR,
    "Hare |-> Fox\nHare-|Hare": NAMED,
    "Hare -> Fox\nFox ⊣ Hare": PAIR,
    "# pond\nHare + Fox\nFox - Hare": PAIR,
    "Hare,activates,Fox\nFox,inhibits,Hare": PAIR,
    "sources,targets,types\nFox,Hare,PredatorPrey": PAIR,
    "/* pond */ strict digraph G { h [label=<<b>Hare</b>>]; h -> Fox; edge [arrowhead=tee]; Fox -> h }": PAIR,
    'digraph { charset="latin1"; subgraph s { edge [dir=back, arrowtail=odot]; Hare -> Fox } Hare -> Fox }': PAIR,
    'digraph { Hare -> Fox [weight=0]; Fox -> Hare [headlabel="-"] }': PAIR,
}


@pytest.mark.parametrize("text", PASTED)
def test_what_people_paste_opens(text):
    assert signs(text) == signs(PASTED[text])


def test_a_number_after_an_arrow_is_a_strength():
    assert la.parse("A -> B (-0.5)").links == (la.Link("A", "B", -1, strength=Fraction(1, 2)),)


def test_only_a_sif_file_has_several_effects_on_a_line(tmp_path):
    (tmp_path / "m.sif").write_text("A activates B C\nD\n")
    model = la.load(tmp_path / "m.sif")
    assert (signs(model), model.variables) == (signs("A -> B\nA -> C"), ("A", "B", "C", "D"))
    assert "no format" in refusal("A activates B C")


MATRIX = "matrix(c(-1,1,-1,0), 2)"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        *((f"A <- {code}", "no code is run") for code in (f"t({MATRIX})", f"-{MATRIX}", f"{MATRIX} * -1")),
        (f"A <- {MATRIX} %*% B", "no code is run"),
        (f"A <- {MATRIX} |>\n t()", "no code is run"),
        *(
            (f"A <- {MATRIX}\n{code}", "line 2: .*changes")
            for code in ("A[1,2] <- 1", "diag(A) <- -1", "A <- t(A)")
        ),
        ("A = np.array([[0,1],[1,0]])\nA *= -1", "changes"),
        ("A = np.array([[0,1],[1,0]])\nnp.fill_diagonal(A, -1)", "changes"),
        ("A = np.array([[0,1],\n[1,0]]).T", "no code is run"),
        ("A = [-1 -1; 1 0]';", "no code is run"),
        ("A = [\n-1 -1\n1 0\n]';", "no code is run"),
        ("A = Transpose[{{-1,-1},{1,0}}]", "no code is run"),
        ("{{-1,-1},{1,0}} // Transpose", "no code is run"),
        ("A = [1 - 1; 1 0]", "row"),
        ('A <- read.csv("a.csv")', "write.csv"),
        ("A <- matrix(c(-1,1,-1), 2)", "3 entries"),
        ("A <- matrix(c(-1,1,-1,0), 1)", "square"),
        ("A <- matrix(c(-1,1,\n-a,0), 2)", "line 2: '-a'"),
        (f"A <- {MATRIX}\nB <- {MATRIX}", "line 2: a second"),
        (f"A <- {MATRIX}\nrownames(A) <- c('a','b')\ncolnames(A) <- c('b','a')", "different names"),
        ("\\begin{bmatrix}-1 & 1 \\\\ -1 & 0\\end{bmatrix}^T", "transposed"),
        ("A = -\\begin{bmatrix}-1 & 1 \\\\ -1 & 0\\end{bmatrix}", "negated"),
        ("A - B\nB - C", "needs a head"),
        ("graph { A -- B }", "no direction"),
        ("digraph {\nA -> ;\n}", "line 2: .*near ';'"),
        ('digraph { A -> "" }', "id"),
        ("digraph { A -> 2nd }", "double quotes"),
        ("digraph { A -> B }\ndigraph { C -> D }", "line 2: .*one graph"),
        ('digraph { A -> B [arrowhead=dot, label="+"] }', "different signs"),
        ("site,year,count\n" + "north,2001,35\nsouth,2001,12\n" * 4, "no format"),
        ("Dear Ann,\nthe model is attached, with thanks.", "no format"),
        ("graph [\n node [ id 1 ]\n]", "GML"),
        ("<gexf><graph/></gexf>", "GEXF"),
        ("{UTF-8}\nReed = 1", "Vensim"),
    ],
)
def test_the_advice_fits_the_file(text, cause, capfd):
    with pytest.raises(la.ModelError, match=cause) as error:
        la.parse(text)
    assert "if it is one name" not in str(error.value) and not capfd.readouterr().err


@pytest.mark.parametrize(
    ("name", "data"), [("m", gzip.compress(b"X\n\0\0\0\3\0\4\3\1", mtime=0)), ("m.rda", b"\xfd7zXZ\0\0")]
)
def test_r_data_is_named(tmp_path, name, data):
    (tmp_path / name).write_bytes(data)
    with pytest.raises(la.ModelError, match=r"write\.csv"):
        la.load(tmp_path / name)


def test_dot_keeps_what_it_says():
    model = la.parse(
        'title: A "pond"\ninputs: Rain\nRain -> Alga\nAlga *--> Snail = k = 1/3, 2\nSnail -<> Snail\n'
        "chance k: 0.3\ndraw: uniform 0.1 to 1"
    )
    data, dropped = render(model, "pond.dot")
    assert (la.parse(data.decode()), dropped) == (model, [])


def test_qmm_chains_are_followed_with_their_signs():
    links = [
        "Sun-Shade",
        "Shade-Plant",
        "Wind+Shade",
        "Wind-Plant",
        "Plant-Plant",
        "Plant+Yield",
        "Yield-Price",
    ]
    edges = [
        {"from": source, "to": target, "sign": f"{sign}1"}
        for link in links
        for source, sign, target in [link.partition("+" if "+" in link else "-")]
    ]
    nodes = [{"id": name} for name in ("Sun", "Wind", "Shade", "Plant", "Yield", "Price")]
    model = la.parse(json.dumps({"nodes": nodes, "edges": edges}))
    assert model.variables == ("Plant",)
    assert signs(model) == signs(
        "Sun -> Plant\nShade -* Plant\nWind -* Plant\nPlant -* Plant\nPlant -> Yield\nPlant -* Price"
    )
    edges[3]["sign"] = 1
    assert signs(json.dumps({"nodes": nodes, "edges": edges}))["Wind", "Plant"] is None


PIECES = [
    *",;\t\n  \"'-+?01A#%|&\\[](){}=<>:",
    "",
    "",
    "",
    "c(",
    "<-",
    "->",
    "e999",
    "/0",
    "\\\\",
    "/*",
    "label=",
]


def fuzz(seed, rounds):
    rng = random.Random(seed)
    seeds = [
        *PASTED,
        as_graphml({"label": "+-", "type": ("eats", "?"), **ONES}),
        as_table({"label": "+-", **ONES}),
    ]
    for _ in range(rounds):
        text = rng.choice(seeds)
        for _ in range(rng.randint(1, 3)):
            place = rng.randrange(len(text) + 1)
            text = text[:place] + rng.choice(PIECES) + text[place + rng.choice([0, 0, 1, 3, 9]) :]
        with suppress(la.LoopAnalysisError):
            assert la.parse(text).variables, text


def test_damaged_text_gives_a_model_or_our_own_error():
    fuzz(18, 1500)
    # A broken graph leaves nothing behind in Graphviz.
    assert signs("digraph { A -> B }") == {("A", "B"): 1}
