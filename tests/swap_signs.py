"""Swap each sign and direction in the reporting code, one at a time, and list the swaps that no test notices.

    python tests/swap_signs.py                       every place; this takes a good part of an hour
    python tests/swap_signs.py predictions figures   the files whose path holds one of these words
    python tests/swap_signs.py --list                the places, without running anything

The work is done on a copy in a temporary folder. Places are found by rule:

- a comparison with 0 is turned round, and a `sign` that is compared with 1 or -1 is compared with the other;
- the keys 1 and -1 of a dictionary change places;
- an attribute such as `.positive` becomes its opposite;
- in a string or a template, so does each word of direction, colour of a sign, lone + or -, and relation.

All that one rule finds on one line is swapped together. The exit status is 1 if any swap survives.
"""

import argparse
import ast
import os
import re
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
COPIED = ("loopanalysis", "templates", "tests", "examples")
SWAPPED = ("loopanalysis/reporting/**/*.py", "loopanalysis/wording.py", "templates/**/*.j2")
TESTS = ["tests/reporting/test_printed_signs.py", "tests/reporting/test_printed_conditions.py"]
TIMEOUT = 300  # seconds

WORDS = (
    "positive/negative positively/negatively increase/decrease increases/decreases rise/fall rises/falls "
    "raise/lower raises/lowers raised/lowered up/down always/never met/failed together/apart exceeds/trails "
    "amplifies/opposes"
)
OPPOSITE = {one: other for pair in WORDS.split() for one, other in (pair.split("/"), pair.split("/")[::-1])}
ATTRIBUTES = ("positive", "negative", "always", "never")
SYMBOLS = {"+": "-", "<": ">", r"\leq": r"\geq", "≤": "≥", "laplus": "laminus", "Stealth": "Circle"}
SYMBOLS |= {other: one for one, other in SYMBOLS.items()} | {"Latex": "Circle"}
# Words that give no direction here: "up to", "tell apart", "a lower bound", "raises the limit".
IDIOMS = (
    r"(?<=.)(?:up|down)\b|(?<!move )(?<!^)(?:together|apart)|lower\b|raises (?:it|the limit)"
    r"|(?<=\w )(?<!always )met"
)
PATTERNS = {
    "word": re.compile(rf"(?<![\w\\.])(?!{IDIOMS})(?i:{'|'.join(OPPOSITE)})\b(?!/\.tip)"),
    "colour": re.compile(r"(?<!definecolor\{)\bla(?:plus|minus)\b"),
    "head": re.compile(r"\b(?:Stealth|Circle|Latex)(?=\[)"),
    "sign": re.compile(r"^[+-](?= ?$|1$)|(?<=[${])[+-](?=1?\$|\}|\w\^)|(?<=\\laterm )[+-]|^-(?=\w\^)"),
    "relation": re.compile(r"^[<>]$|(?<= )[<>](?= 0|$)|\\[lg]eq\b|[≤≥]"),
}
TURNED = {ast.Gt: ast.Lt, ast.Lt: ast.Gt, ast.GtE: ast.LtE, ast.LtE: ast.GtE}


@dataclass(frozen=True)
class Swap:
    """`source` is the whole file with the swap made."""

    path: str
    line: int
    rule: str
    shown: str
    source: str

    def __str__(self):
        return f"{self.path}:{self.line} [{self.rule}] {self.shown[:100]}"


def opposite(match):
    if match[0] in SYMBOLS:
        return SYMBOLS[match[0]]
    word = OPPOSITE[match[0].lower()]
    return word.capitalize() if match[0][0].isupper() else word


def whole_number(node):
    return int(text) if re.fullmatch(r"-?\d+", text := ast.unparse(node) if node else "") else None


def negated(node):
    return ast.Constant(-whole_number(node)) if whole_number(node) in (1, -1) else node


def changes(node):
    """Each (rule, field, new value) that applies to a node of the syntax tree."""
    match node:
        case ast.Compare(left, [relation], [right]):
            if type(relation) in TURNED and 0 in (whole_number(left), whole_number(right)):
                yield "comparison", "ops", [TURNED[type(relation)]()]
            elif "sign" in ast.unparse(left) and whole_number(right) in (1, -1):
                yield "comparison", "comparators", [negated(right)]
        case ast.Dict(keys) if {1, -1} <= set(map(whole_number, keys)):
            yield "keys", "keys", list(map(negated, keys))
        case ast.Attribute(attr=name) if name in ATTRIBUTES:
            yield "attribute", "attr", OPPOSITE[name]
        case ast.Constant(str(text)):
            for rule, pattern in PATTERNS.items():
                if pattern.search(text):
                    yield rule, "value", pattern.sub(opposite, text)


def signless(node):
    """The strings in a node that print no sign: a docstring, a type, a hyphen, and what is searched for."""
    match node:
        case ast.Expr(text):
            yield text
        case ast.Subscript(ast.Name("Literal"), ast.Tuple(texts)):
            yield from texts
        case ast.Dict(keys, values):
            # A key that changed with its value would only miss the entry.
            yield from (
                key
                for key, value in zip(keys, values, strict=True)
                if isinstance(value, ast.Constant) and any(changes(value))
            )
        case ast.JoinedStr(parts):
            yield from (part for part in parts if isinstance(part, ast.Constant) and part.value == "-")
        case ast.Call(
            ast.Attribute(text, "join" | "removeprefix" | "replace" | "split" | "startswith"), arguments
        ):
            yield from (text, *arguments)


def python_swaps(source):
    tree, places = ast.parse(source), {}
    spared = {text for node in ast.walk(tree) for text in signless(node) if isinstance(text, ast.Constant)}
    for node in ast.walk(tree):
        for rule, field, value in () if node in spared else changes(node):
            places.setdefault((node.lineno, rule), []).append((node, field, value, getattr(node, field)))
    for (line, rule), edits in sorted(places.items()):
        for node, field, value, _ in edits:
            setattr(node, field, value)
        yield line, rule, ", ".join(ast.unparse(node) for node, *_ in edits), ast.unparse(tree)
        for node, field, _, before in edits:
            setattr(node, field, before)


def template_swaps(source):
    lines = source.splitlines(keepends=True)
    patterns = PATTERNS | {"attribute": re.compile(rf"(?<=\w\.)(?:{'|'.join(ATTRIBUTES)})\b")}
    for k, line in enumerate(lines):
        for rule, pattern in patterns.items():
            if not line.lstrip().startswith(("<#", "%")) and (found := pattern.search(line)):
                swapped = pattern.sub(opposite, line)
                shown = swapped[max(found.start() - 40, 0) :].strip()
                yield k + 1, rule, shown, "".join([*lines[:k], swapped, *lines[k + 1 :]])


def find_swaps(only, skipped):
    for file in (file for pattern in SWAPPED for file in sorted(ROOT.glob(pattern))):
        path = file.relative_to(ROOT).as_posix()
        if any(word in path for word in only or [""]) and not any(word in path for word in skipped):
            swaps = python_swaps if file.suffix == ".py" else template_swaps
            yield from (Swap(path, *found) for found in swaps(file.read_text(encoding="utf-8")))


def run_tests(folder, tests):
    """The tests that pass, and the one that fails or None."""
    command = [sys.executable, "-m", "pytest", "-x", "-q", "--tb=no", "-rpfE", *tests]
    # Bytecode is kept, in the temporary folder, since compiling SymPy anew would double the time of a run.
    environment = os.environ | {"PYTHONPATH": str(folder), "PYTHONPYCACHEPREFIX": str(folder / "bytecode")}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    try:
        run = subprocess.run(
            command, cwd=folder, env=environment, capture_output=True, text=True, timeout=TIMEOUT
        )
    except subprocess.TimeoutExpired:
        return [], "(out of time)"
    failed = re.search(r"^(?:FAILED|ERROR) (\S+::[^\s[]+)", run.stdout, re.MULTILINE)
    if run.returncode and not failed:
        sys.exit(f"pytest could not run the tests:\n{run.stdout}{run.stderr}")
    passed = re.findall(r"^PASSED (\S+::[^\s[]+)", run.stdout, re.MULTILINE)
    return list(dict.fromkeys(passed)), failed and failed[1]


def likeliest_first(tests, swap, caught):
    """To save time: the tests that caught swaps in this file, then those named like the file or the swap."""

    def stems(text):
        return {word[:5] for word in re.findall("[a-z]{4,}", text.lower())}

    def rank(test):
        name = stems(test.partition("::test_")[2])
        shared = 2 * len(name & stems(Path(swap.path).name)) + len(name & stems(swap.shown))
        return (swap.path, test) in caught, shared, any(test == other for _, other in caught)

    return sorted(tests, key=rank, reverse=True)


def rewrite(folder, file, source):
    """Python would trust its bytecode for a file of the same size that was changed within the second."""
    file.write_text(source, encoding="utf-8")
    for compiled in (folder / "bytecode").rglob(f"{file.parent.name}/{file.stem}.*.pyc"):
        compiled.unlink()


def survivors(swaps, tests):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for part in COPIED:
            shutil.copytree(ROOT / part, folder / part)
        shutil.copy(ROOT / "pyproject.toml", folder)
        (tests, failed), caught = run_tests(folder, tests), set()
        if failed:
            sys.exit(f"{failed} fails with nothing swapped")
        for k, swap in enumerate(swaps, 1):
            original = (file := folder / swap.path).read_text(encoding="utf-8")
            rewrite(folder, file, swap.source)
            _, failed = run_tests(folder, likeliest_first(tests, swap, caught))
            caught.add((swap.path, failed))
            rewrite(folder, file, original)
            print(f"{k}/{len(swaps)} {swap}\n    {(failed or 'SURVIVES').rpartition('::')[2]}", flush=True)
            if not failed:
                yield swap


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument(
        "only", nargs="*", metavar="WORD", help="swap only in files whose path holds one of these"
    )
    parser.add_argument("--skip", action="append", default=[], metavar="WORD", help="and not in these")
    parser.add_argument("--match", default="", metavar="REGEX", help="only the places that --list prints so")
    parser.add_argument("--tests", action="append", metavar="FILE", help=f"in place of {' '.join(TESTS)}")
    parser.add_argument("--list", action="store_true", help="print the places, and run nothing")
    arguments = parser.parse_args()
    swaps = [
        swap for swap in find_swaps(arguments.only, arguments.skip) if re.search(arguments.match, str(swap))
    ]
    if not swaps:
        parser.error("there is nothing to swap in those files")
    if arguments.list:
        print(*swaps, sep="\n")
        return 0
    left = list(survivors(swaps, arguments.tests or TESTS))
    print(f"\n{len(left)} of {len(swaps)} swaps survive", *left, sep="\n")
    return int(bool(left))


if __name__ == "__main__":
    sys.exit(main())
