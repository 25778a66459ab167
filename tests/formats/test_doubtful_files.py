"""Files with a slip, a note or an extra in them. None is passed over in silence."""

import pytest
from formats.files import NAMED, NUMBERED, PAIR, graphml, refusal, signs, told, workbook, yed
from openpyxl.styles import Font

import loopanalysis as la

# A label that gives no sign, where others do

ENDS = ("Hare", "Fox"), ("Fox", "Hare"), ("Fox", "Owl")


def table(field, texts, weights):
    rows = [",".join((*ends, *cells)) for ends, *cells in zip(ENDS, texts, weights, strict=True)]
    return "\n".join([f"Source,Target,{field},Weight", *rows])


def attributes(field, texts, weights):
    data = [
        f"<data key='{field}'>{text}</data><data key='weight'>{weight}</data>"
        for text, weight in zip(texts, weights, strict=True)
    ]
    return with_owl(graphml(*((*ends, each) for ends, each in zip(ENDS, data, strict=True))))


def with_owl(text):
    return text.replace("<node", "<node id='Owl'/><node", 1)


def dot(field, texts, weights):
    rows = zip(ENDS, texts, weights, strict=True)
    return (
        "digraph {" + "".join(f'{a} -> {b} [{field}="{text}", weight={w}];' for (a, b), text, w in rows) + "}"
    )


@pytest.mark.parametrize("write", [table, attributes, dot])
@pytest.mark.parametrize("field", ["label", "kind"])
@pytest.mark.parametrize("others", [("positive", "negative"), ("positive", "positive")])
@pytest.mark.parametrize("slip", ["negtive", "inhibitory-ish", "Weak negatve", "-?", "decreses"])
def test_a_mistyped_negative_is_refused(write, field, others, slip):
    cause = refusal(write(field, (*others, slip), "112"))
    assert repr(slip) in cause and ("line 4" in cause or "'Fox' on 'Owl'" in cause)


@pytest.mark.parametrize("write", [table, attributes])
@pytest.mark.parametrize("field", ["label", "kind"])
@pytest.mark.parametrize("text", ["", "harms", "postive"])
def test_where_both_signs_are_spelled_a_weight_gives_none(write, field, text):
    assert "other links spell theirs" in refusal(write(field, ("positive", "negative", text), "112"))
    assert signs(write(field, ("positive", "negative", "?"), "112"))["Fox", "Owl"] is None


@pytest.mark.parametrize(
    ("write", "first"),
    [(dot, "+"), (dot, "-"), (table, "-"), (attributes, "-")],
    ids=lambda each: str(each)[:13],
)
@pytest.mark.parametrize("text", ["", "harms"])
def test_a_link_that_is_left_positive_is_named(write, first, text):
    model = la.parse(write("label", (first, "-", text), "112"))
    [notice] = [each for each in model.notices if "other links spell theirs" in each]
    assert signs(model)["Fox", "Owl"] == 1 and text in notice
    assert "line 4" in notice or "'Fox' on 'Owl'" in notice


@pytest.mark.parametrize("write", [table, attributes, dot])
@pytest.mark.parametrize("weights", [("1", "-1", "2"), ("1", "1", "2")])
@pytest.mark.parametrize("text", ["negtive", "inhibits growth"])
def test_a_lone_hint_of_a_sign_is_told_of(write, weights, text):
    assert f"{text!r} in 'label' looks like a sign" in told(la.parse(write("label", ("", "", text), weights)))


@pytest.mark.parametrize("word", ["native", "produces", "relative", "position", "predation"])
def test_ordinary_words_are_no_slips(word):
    assert "looks like" not in told(la.parse(table("label", ("", "", word), ("1", "-1", "2"))))


def test_the_advice_for_yed_works():
    def drawn(label):
        red = f"<data><LineStyle color='#FF0000'/></data>{yed('Fox', 'Hare', label)[2]}"
        return la.parse(graphml(yed("Hare", "Fox"), ("Fox", "Hare", red)))

    assert "label those lines with -" in told(drawn("")) and "The arrows of yEd" in told(drawn(""))
    assert "label its line with + or -" in told(drawn("predation"))
    assert signs(drawn("-")) == signs(PAIR) and "colour" not in told(drawn("-"))
    looped = graphml(yed("Hare", "Fox", "+"), yed("Fox", "Hare", "-"), yed("Hare", "Hare", "-"))
    assert signs(looped) == signs(NAMED)


# A sign in a name, or inside an arrow


@pytest.mark.parametrize(
    "tail", ["(- strong)", "[−weak]", "(-ve strong)", "(-, strong)", "(strong -)", ": - weak", "(-0.5 weak)"]
)
def test_a_sign_with_a_grade_is_no_part_of_a_name(tail):
    assert "A -* B for a negative one" in refusal(f"Kelp -> Urchin {tail}")
    assert ("Kelp", f"Urchin {tail}") in signs(f'Kelp -> "Urchin {tail}"')


@pytest.mark.parametrize(
    "tail",
    ["(- grazing)", "[- 0.5]", "(negative weak)", "(-) grazing", ": - grazing", "- strong", "(inhibits it)"],
)
def test_a_sign_with_a_remark_is_refused_or_told_of(tail):
    line = f"Kelp -> Urchin {tail}"
    assert "with a sign" in refusal(f"{line}\nUrchin -> Otter")
    assert "if it holds a sign" in told(la.parse(line))
    assert not la.parse(f"variables: Kelp, Urchin {tail}\n{line}").notices


@pytest.mark.parametrize(
    "name", ["Cod (age 3+)", "Cod (+ young)", "Air (-2 C)", "Cod - adult", "Cod (post-larva)"]
)
def test_other_brackets_and_dashes_are_parts_of_names(name):
    assert not la.parse(f"Kelp -> {name}").notices


@pytest.mark.parametrize(
    "arrow",
    ["-- negative -->", "--negative-->", '-- "-" -->', "-- - -->", "-->|negative|", "-->|-|", "-. neg .->"],
)
@pytest.mark.parametrize("start", ["", "graph LR\n", "%% pond\nflowchart TD;\n", "```mermaid\ngraph LR\n"])
def test_mermaid_is_named(start, arrow):
    cause = refusal(f"{start}Fox {arrow} Hare\nHare {arrow} Fox")
    assert "Mermaid" in cause and "A -* B for a negative one" in cause


# A stated orientation

STATED = [
    "Effect from {a} to {b}",
    "Effect on {b} of {a}",
    "Effects on the {b}s from the {a}s",
    "Response of {b} to {a}",
    "Response of the species in each {b} to the species in each {a}",
    "the effect that each {a} has on each {b}",
    "{b}s are driven by {a}s",
    "entry (i;j) is the effect of {i} on {j}",
    "entry (i,j) is the effect of {i} on {j}",
    "A[i, j] = effect of species {i} on species {j}",
    "a_ij is the effect on {j} of {i}",
    "aij: response of {j} to {i}",
    "row i and column j hold the effect of {i} on {j}",
]
PLACES = [
    '"{}",Hare,Fox\nHare,-1,1\nFox,-1,0',
    "{}\tHare\tFox\nHare\t-1\t1\nFox\t-1\t0",
    "{}\n,Hare,Fox\nHare,-1,1\nFox,-1,0",
    ",Hare,Fox\nHare,-1,1\nFox,-1,0\n{}",
    "{}\nHare Fox\nHare -1 1\nFox -1 0",
    "{}\n-1,1\n-1,0",
    "# {}\n-1 1\n-1 0",
    "# {}\nA <- rbind(c(-1, 1), c(-1, 0))",
    "A = [-1 1; -1 0] % {}",
    "# {}\nn:=2:A:=array(1..n,1..n,[[-1,1],[-1,0]]):",
    "\\begin{{bmatrix}} -1 & 1 \\\\ -1 & 0 \\end{{bmatrix}}\nwhere {}.",
]


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("words", STATED)
def test_a_stated_orientation_is_followed_wherever_it_stands(place, words):
    for way, (a, b), (i, j) in (("rows", ("row", "column"), "ij"), ("columns", ("column", "row"), "ji")):
        model = la.parse(place.format(words.format(a=a, b=b, i=i, j=j)))
        assert (model.orientation, len(model.variables)) == (way, 2) and "was followed" in told(model)


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize(
    "words", ["effect of i on j", "row to column", "Rows are what acts", "left affects top", "Transposed"]
)
def test_an_orientation_that_cannot_be_made_out_is_told_of(place, words):
    text = place.format(words)
    assert la.parse(text).orientation == "columns" and "give --orientation rows" in told(la.parse(text))
    model = la.parse(text, orientation="rows")
    assert model.orientation == "rows" and "unclear" not in told(model)


def test_an_orientation_may_run_over_two_lines():
    assert la.parse("# Entry (i, j) is the\n# effect of i on j\n-1 1\n-1 0").orientation == "rows"


@pytest.mark.parametrize(
    "title",
    ["Effects from prey to predators", "Effects in the water column", "Rows and columns cause trouble"],
)
def test_other_titles_state_nothing(title):
    assert len(la.parse(f"{title}\n,Hare,Fox\nHare,-1,1\nFox,-1,0").notices) == 1


# Code after the matrix

R = "A <- matrix(c(-1, 1, -1, 0), 2)\n"
NUMPY = "A = np.array([[-1, -1], [1, 0]])\n"


@pytest.mark.parametrize(
    "text",
    [
        R + change
        for change in ("t(A) -> A", "t(A) ->> A", "A %<>% t", "A %<>%\n  t()", "A %>% t -> A", "A <<- -A")
    ]
    + [
        R + change
        for change in ("A |> t() ->\n A", "assign('A', t(A))", "-1 -> diag(A)", "%>% t", "0 -> A[1, 2]")
    ]
    + [NUMPY + change for change in ("A *= -1", "A = A.T", "A.sort()")]
    + ["v <- c(-1, 1, -1, 0)\nv[2] <- 0\nA <- matrix(v, 2)"],
)
def test_a_change_to_the_matrix_is_refused(text):
    assert "line 2" in refusal(text) and "it changes the model" in refusal(text)


@pytest.mark.parametrize(
    "text",
    [
        R + change
        for change in ("B <- t(A)", "if (x) { A <- t(A) }", "for (i in 1:2) {A[i, i] <- -1}", "c <- -A")
    ]
    + [R + "B <- A %>% t", NUMPY + "B = A.T", NUMPY + "np.negative(A, out=A)", "A = [-1 -1; 1 0]\nB = A';"],
)
def test_what_may_change_the_matrix_is_told_of(text):
    assert signs(text) == signs(NUMBERED) and "may transpose or change" in told(la.parse(text))


def test_other_code_changes_nothing():
    assert "change" not in told(la.parse(R + "eigen(A)\nB <- A %*% A\nsame <- A == B"))
    assert signs("matrix(c(-1, 1, -1, 0), 2) -> A") == signs(NUMBERED)
    assert "no code is run" in refusal(R.strip() + " %% 2")


# Ditto marks, legends and struck rows


@pytest.mark.parametrize("mark", ['"', '""""', "〃", "''", "”", '-"-', "ditto", "Same as above"])
@pytest.mark.parametrize("rows", ["{0},Owl,+", "{0},Owl,+\n{0},Cat,+", "Owl,{0},+\nCat,{0},+\nCat,Owl,-"])
@pytest.mark.parametrize("gap", ",\t;")
def test_a_ditto_mark_is_no_name(mark, rows, gap):
    cause = refusal(f"from,to,sign\nHare,Fox,+\n{rows.format(mark)}".replace(",", gap))
    assert "line 3" in cause and "ditto mark" in cause


def test_a_word_that_may_be_a_ditto_is_told_of():
    assert "ditto" in told(la.parse("from,to,sign\nHare,Fox,+\ndo.,Owl,+"))
    assert not la.parse("from,to,sign\nDitto,Fox,+\nDO,Ditto,+").notices


DRAWN = "digraph {{ Hare -> Fox; Fox -> Hare [arrowhead=dot]; {} }}"


@pytest.mark.parametrize(
    "legend",
    [
        "subgraph cluster_legend { a -> b [label=positive]; c -> d [label=negative] }",
        'subgraph cluster_1 { label="Key:"; a -> b } Hare -> a [style=invis]',
        "subgraph outer { subgraph clusterKey { a -> b } }",
        'Legend [shape=plaintext, label="dot: negative"]',
    ],
)
def test_a_legend_is_skipped(legend):
    model = la.parse(DRAWN.format(legend))
    assert (signs(model), len(model.variables), len(model.notices)) == (signs(PAIR), 2, 1)
    assert "legend" in told(model)


def test_what_is_only_named_like_a_legend_stays():
    model = la.parse(DRAWN.format("subgraph cluster_key { Owl } Owl -> Fox"))
    assert "Owl" in model.variables and "read as part of the model" in told(model)
    for text in (
        'subgraph cluster_key { label="Key species"; Owl }',
        "label=Key; subgraph s { Owl }",
        "Legend",
    ):
        assert len(la.parse(DRAWN.format(text)).variables) == 3


def test_a_struck_row_is_told_of(tmp_path):
    book, path = workbook(tmp_path, Links=[("from", "to", "sign"), ("A", "B", 1), ("B", "A", -1)])
    book["Links"]["A3"].font = Font(strike=True)
    book["Links"]["A2"].font = Font(strike=False, bold=True)
    book.save(path)
    assert told(la.load(path)).startswith("On line 3, struck-through text was read")
    assert "struck through" in refusal("|from|to|sign|\n|---|---|---|\n|A|B|+|\n|~~B~~|~~A~~|-|")


# MATLAB and LaTeX


@pytest.mark.parametrize(
    "text",
    [
        "A =\n\n    -1    -1\n     1     0\n",
        ">> A\n\nA =\n\n   -1.0000   -0.5000\n    1.0000         0\n\n>> ",
        "A =\n\n   1.0e-03 *\n\n   -1.0000   -0.5000\n    1.0000         0\n",
        "ans =\n\n  2×2 int8 matrix\n\n  Column 1\n\n -1\n 1\n\n  Column 2\n\n -1\n 0\n",
        "A = [-1 -1; ... hare\n 1 0];",
        "A = [-1, -1; ... % hare\n 1, 0];",
        "A = [-1 ...\n -1, ; 1, 0];",
        "A = [-1 -1 %hare%\n % 1 1\n 1 0 % fox's (row; \n];",
        "%{\nA = [1 1; 1 1]\n%}\nA = [-1 -1; 1 0]",
    ],
)
def test_matlab_pastes(text):
    assert signs(text) == signs(NUMBERED)


def test_what_matlab_scales_rounds_or_joins():
    model = la.parse("A =\n\n   1.0e+03 *\n\n   -1.5000   -0.0000\n    0.0020         0\n")
    assert model.link("1", "2").strength == 2 and "small number" in told(model)
    assert "end each row with a semicolon" in refusal("A = [-1 -1 ...\n 1 0]")
    assert "second matrix" in refusal("A =\n 1 0\n 0 1\nB =\n 1 0\n 0 1")


def tex(body, kind="bmatrix"):
    return f"\\begin{{{kind}}}{'{ccc}' * (kind == 'array')} {body} \\end{{{kind}}}"


@pytest.mark.parametrize(
    ("text", "same"),
    [
        (tex(r"-a_{11} & -a_{12} \\ a_{21} & 0"), NUMBERED),
        (tex(r"-\alpha N^* & -0.5 \\ +2\beta_{2,1} & 0"), NUMBERED),
        (tex(r"- a & -a \\ a & 0", "array"), NUMBERED),
        (tex(r"& Hare & Fox \\ Hare & -a_{HH} & -a_{HF} \\ Fox & a_{FH} & 0", "array"), NAMED),
        (tex(r"Hare & Fox \\ -a & -b \\ c & 0", "array"), NAMED),
    ],
)
def test_signed_symbols_give_signs(text, same):
    assert signs(text) == signs(same) and "taken to be above 0" in told(la.parse(text))


@pytest.mark.parametrize("entry", ["a-b", r"\cdots", r"\ominus", r"\ln x", r"\frac{-a}{b}", "-(a+b)"])
def test_an_entry_without_a_plain_sign_is_refused(entry):
    assert "cannot be told" in refusal(tex(rf"-a & {entry} \\ c & 0"))


def test_symbols_need_signs():
    assert "write + or - before each" in refusal(tex(r"a_{11} & a_{12} \\ a_{21} & 0"))
    assert set(signs(tex(r"+a_{11} & +a_{12} \\ +a_{21} & 0")).values()) == {1}


# Notices


@pytest.mark.parametrize(
    "text",
    [
        "> A\n     Hare Fox\nHare   -1  -1\nFox     1   0",
        "% pond\n" + tex(r"-1 & -1 \\ 1 & 0"),
        "\\caption{Pond}\n" + tex(r"-1 & -1 \\ 1 & 0"),
        "from,to,weight\nA,B,positive\nB,A,negative",
    ],
)
def test_nothing_is_wrongly_said_to_be_below(text):
    assert "below" not in told(la.parse(text))


def test_notices_on_the_columns_of_r_come_once():
    [notice] = la.parse('"","Sea.urchin","Sea.otter"\n"Sea urchin",-1,-1\n"Sea otter",1,0').notices
    assert "lines 2 and 3" in notice and "1 more pair" in notice
    assert told(la.parse("A <- matrix(c(-1, 1,\n-1, 0), 2)")).count("column by column") == 1


def test_a_bad_weight_beside_a_label_is_called_a_strength():
    assert "the strength 'n/a' is not a number" in refusal(table("label", "+-+", ("1", "1", "n/a")))
    assert signs(table("label", "+--", ("1", "1", "")))["Fox", "Owl"] == -1


def test_two_orders_of_indices_leave_the_orientation_unclear():
    assert "unclear" in told(la.parse("# A = [a_ij], where a_ji is the effect of i on j\n-1 1\n-1 0"))


def test_a_header_that_stands_beside_the_entries_is_refused():
    assert refusal("from,ditto\n,C,-")


def test_a_heading_that_spans_columns_in_latex_is_followed():
    body = r"& \multicolumn{2}{c}{\textbf{To}} \\ & Hare & Fox \\ Hare & -1 & 1 \\ Fox & -1 & 0"
    assert signs(tex(body, "array")) == signs(NAMED)
