import itertools
import shutil
import subprocess

import pytest

import loopanalysis as la
from loopanalysis.model import Model
from loopanalysis.reporting.common import maths
from loopanalysis.reporting.writers.latex.escaping import printable, printed_names, text
from loopanalysis.reporting.writers.latex.tex import build_pdf
from loopanalysis.reporting.writers.latex.typesetting import Typesetter

PREAMBLE = r"\documentclass{article}\usepackage[T1]{fontenc}\usepackage{lmodern,amsmath,bm}\pagestyle{empty}"
PRINTABLE = [chr(code) for code in range(0x10000) if printable(chr(code))]


def typeset(body):
    built = build_pdf(f"{PREAMBLE}\n\\begin{{document}}\\raggedright\n{body}\n\\end{{document}}")
    for complaint in ("Missing character", "Overfull", "Warning"):
        assert [line for line in built.log.splitlines() if complaint in line] == []
    return built.pdf


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs pdftotext")
def test_text_reads_back_from_the_pdf_as_it_was_typed():
    names = [
        "Cod & haddock_2 (50%)", "$x^2$", r"\input{x}", "Bacalao añejo", "α-proteobacteria", "* star",
        "[1] #2 ~3", '<<a>> | "b"', "?` !` ,,, '' -- ---", "^^5cinput", "“Krill” – ‘young’ — 5 ± 2",
    ]  # fmt: skip
    pdf = typeset("\\\\\n".join(map(text, [*names, "Тр"])))
    read = subprocess.run(["pdftotext", "-raw", "-", "-"], input=pdf, capture_output=True, check=True)
    lines = read.stdout.decode().replace(" ", "").split()
    assert lines == [name.replace(" ", "") for name in names] + ["[U+0422][U+0440]"]


def test_every_printable_character_has_a_glyph_in_each_style():
    characters = "\n".join(f"x{text(character)}x" for character in PRINTABLE)
    typeset(
        "\n\n".join(f"{{{style} {characters}}}" for style in ("", r"\bfseries", r"\itshape", r"\sffamily"))
    )


@pytest.mark.parametrize(
    "s", ["añejo", "an\u0303ejo", "Kākāpō", "ʻŌhiʻa", "Știucă", "CO₂ m⁻² °C µg ± ×", "a\tb"]
)
def test_printable(s):
    assert printable(s)
    assert "U+" not in text(s)


@pytest.mark.parametrize(
    ("s", "code"),
    [("Ж", "0416"), ("鱈", "9C48"), ("🐟", "1F41F"), ("\0", "0000"), ("\x1b", "001B"), ("\ud800", "D800")],
)
def test_what_the_fonts_lack_shows_as_its_code(s, code):
    assert not printable(s)
    assert text(s) == f"{{[}}U+{code}{{]}}"


def test_no_text_starts_a_paragraph():
    assert text("one\n\ntwo\r\nthree") == "one two three"


def test_long_words_break_in_a_narrow_column():
    typeset(rf"\parbox{{30mm}}{{\raggedright {text('W' * 80)} {text('Треска' * 5)}}}")
    typeset(rf"\parbox{{30mm}}{{\raggedright 5\enspace {text('SeawardAvailableProp')}}}")
    assert text("Phytoplankton") == "Phytoplankton"


def symbol(name, among=()):
    return Typesetter(la.parse("A -> B")).maths(maths.symbol(name, among))


def test_labels_fall_back_to_the_number():
    model = Model.from_matrix([[-1, 0], [0, -1]], ["Cod & ling", "Треска"])
    assert printed_names(model) == ("Cod & ling", "Variable 2")


@pytest.mark.parametrize(
    ("name", "latex"),
    [
        ("r", "r"),
        ("beta", r"\beta"),
        ("β", r"\beta"),
        ("k_1", "k_{1}"),
        ("k₁", "k_{1}"),
        ("k1", r"\mathit{k1}"),
        ("alpha_prey", r"\alpha_{\mathit{prey}}"),
        ("attack_rate", r"\mathit{attack\_rate}"),
        ("input", r"\mathit{input}"),
        ("ж", r"\mathrm{{[}U{+}0436{]}}"),
    ],
)
def test_symbol(name, latex):
    assert symbol(name) == latex


def test_the_symbols_of_one_model_never_print_alike():
    heads = ["k", "A", "Α", "beta", "β", "mu", "µ", "μ", "é", "ж", "rate"]
    tails = ["", "1", "_1", "₁", "_", "__1", "_1_", "_beta", "_β", "_1_2", "_12"]
    names = [head + tail for head, tail in itertools.product(heads, tails)]
    assert len({symbol(name, among=names) for name in names}) == len(names)


def test_symbols_build_plain_and_bold():
    letters = [character for character in PRINTABLE if character.isalpha()]
    names = ["alpha_prey", "attack_rate", "k_", "x_é_β", "βx", "ж_1", "x²", *letters]
    typeset("\n".join(rf"${symbol(name)}^2 \bm{{{symbol(name)} {symbol(name)}}}$" for name in names))
