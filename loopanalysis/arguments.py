"""The command's arguments and their help."""

from __future__ import annotations

import argparse
from collections.abc import Sequence

from loopanalysis._version import __version__
from loopanalysis.reporting.options import PAPERS, Options
from loopanalysis.reporting.sections import SECTIONS


def parser() -> argparse.ArgumentParser:
    defaults = Options()
    parser = argparse.ArgumentParser(
        prog="loopreport",
        description="Loop analysis of a signed digraph: is it stable, how does each variable respond to a press, and "
        "on what does that depend? Writes MODEL-report.pdf and MODEL-report.tex in the current folder.",
        epilog="A model file has one link on each line, such as 'Hare *-> Lynx' (prey *-> predator), 'A -> B' (A "
        "increases B) or 'A -* B' (A decreases B). Exit status: 0 done, 2 bad input, 1 anything else.",
        argument_default=argparse.SUPPRESS,
        allow_abbrev=False,
    )
    parser.add_argument(
        "models",
        metavar="MODEL",
        nargs="+",
        help="the model's file: arrows, a matrix or an edge list (CSV, text, xlsx, Markdown or LaTeX), "
        "SIF, Dia, Mental Modeler, qmm's JSON, GraphML, DOT, or a matrix in R, Python, MATLAB, Mathematica "
        "or Maple. Further files are alternatives to compare with the first",
    )
    parser.add_argument("--version", action="version", version=f"loopreport {__version__}")

    add = parser.add_argument_group("reading the model").add_argument
    add(
        "--self-limit",
        action="store_true",
        default=False,
        help="give every variable without a self-effect a negative one",
    )
    add(
        "--orientation",
        choices=("columns", "rows"),
        default=None,
        help="whether a matrix's columns act on its rows (the default), or its rows on its columns",
    )
    add("--sheet", metavar="NAME", default=None, help="the sheet of a workbook, by its name or its number")

    output = parser.add_argument_group("output")
    add = output.add_mutually_exclusive_group().add_argument
    add(
        "-o",
        "--output",
        metavar="PATH",
        default=None,
        help="the report; .pdf, .docx, .html, .tex or .json picks the kind",
    )
    add("--json", action="store_true", default=False, help="print JSON, and write no file")
    add(
        "--convert",
        metavar="OUT",
        default=None,
        help="write the model, and no report; .txt, .csv (a matrix), .json (qmm), .graphml or .dot "
        "picks the format",
    )
    output.add_argument(
        "--format",
        metavar="NAME",
        default=None,
        help="the format for --convert, whatever the extension: text, matrix, edge-list, qmm, graphml or dot",
    )
    add = output.add_argument
    add("--tables", metavar="DIR", help="also write each table, inequality and figure as a file of its own")
    add(
        "--label-prefix",
        metavar="TEXT",
        help="put this before each LaTeX label of --tables, as in tab:TEXT-weights",
    )
    add(
        "--text-width",
        metavar="LENGTH",
        help="lay out --tables for this width, such as 160mm or 6.5in (default 121mm)",
    )
    add("--paper", choices=PAPERS, help="the size of the page (default a4)")
    add(
        "--template-dir",
        metavar="DIR",
        help="templates here take the place of the built-in ones of the same name",
    )

    add = parser.add_argument_group("what to report").add_argument
    add("--sections", metavar="A,B", help=f"compute only these, or all: {', '.join(SECTIONS)}")
    add(
        "--press",
        metavar="NAME",
        action="append",
        help="ask about a press on this variable, or about a scenario; --press=-NAME presses down. May be repeated",
    )
    add(
        "--response",
        metavar="NAME",
        action="append",
        help="ask about this variable's responses; may be repeated",
    )
    add("--goal", metavar="TEXT", help="which single presses give these responses, such as '+Kelp, -Urchins'")
    add(
        "--draw-cycles",
        action="store_true",
        help="draw each cycle of the responses chosen with --press and --response",
    )
    add(
        "--max-terms",
        metavar="N",
        type=int,
        help=f"write out expressions of up to N terms (default {defaults.max_terms})",
    )
    add(
        "--max-entries",
        metavar="N",
        type=int,
        help=f"expand up to N responses, or fewer long ones (default {defaults.max_entries})",
    )
    add(
        "--budget",
        metavar="SECONDS",
        type=float,
        help=f"roughly how long one exact count may take; past that it is estimated or left out "
        f"(default {defaults.budget:g})",
    )

    add = parser.add_argument_group("what is known of the strengths").add_argument
    add(
        "--assume",
        metavar="TEXT",
        action="append",
        help="as an assume: line, such as 'a[1,1] > a[1,2]'; may be repeated",
    )
    add("--strengths", action="store_true", help="hold each link that has a strength at that value")
    add(
        "--effort",
        metavar="X",
        type=float,
        help="search X times as hard for proofs and witnesses (default 1)",
    )

    add = parser.add_argument_group("simulation").add_argument
    add(
        "--draws",
        metavar="N",
        type=int,
        help="the number of stable draws (default 10,000; 1,000 past 20 variables)",
    )
    add("--seed", metavar="N", type=int, help="the same seed gives the same report (default 0)")
    add(
        "--distribution",
        metavar="TEXT",
        help="of all strengths, such as 'log-uniform 0.001 to 1' (default 0.01 to 1)",
    )
    add("--self-effects", metavar="TEXT", help="a distribution, or a fixed value, for the self-effects")
    add(
        "--chance",
        metavar="P",
        type=_chance,
        help="that an uncertain link is present (default 0.5), or 'random'",
    )
    add(
        "--scheduler",
        metavar="ADDRESS",
        default=None,
        help="run simulations and dense counts on this Dask cluster",
    )

    add = parser.add_argument_group("errors in known strengths").add_argument
    add(
        "--errors",
        metavar="TEXT",
        help="of one link: normal (the default), uniform, log-normal or beta, with or without numbers",
    )
    add("--joint-errors", metavar="TEXT", help="of all links at once (default 'uniform 10%%')")
    add(
        "--cut",
        metavar="X",
        type=float,
        help="cut an unbounded range of errors at X times the link's size (default 10)",
    )
    add(
        "--link",
        metavar="LINK",
        action="append",
        help="list and plot every switch of this link, such as 'a[2,1]', which the model may lack; give two to draw "
        "their switch region",
    )

    add = parser.add_argument_group("following equations in time").add_argument
    add(
        "--set",
        metavar="NAME=VALUE",
        action="append",
        help="give a parameter a new value at time 0, such as r1=0.02; may be repeated",
    )
    add("--remove", metavar="NAME", action="append", help="remove a variable at time 0; may be repeated")
    return parser


def with_signed_values(words: Sequence[str]) -> list[str]:
    """argparse would take the value in `--press -Urchins` or `--goal -Urchins` for a flag."""
    joined: list[str] = []
    for word in words:
        if (
            joined[-1:] in (["--press"], ["--goal"])
            and word[:1] == "-"
            and word[:2] != "--"
            and word not in ("-o", "-h")
        ):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def _chance(text: str) -> float | str:
    try:
        return text if text == "random" else float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is neither a number from 0 to 1 nor 'random'") from None
