import pytest

from loopanalysis.errors import ModelError
from loopanalysis.formats import parse
from loopanalysis.model import Model

ROWS = "[[-1,-1],[1,0]]"


@pytest.mark.parametrize(
    "text",
    [
        f"n:=2:A:=array(1..n,1..n,{ROWS}):",
        f"# from PowerPlay\nn := 2;\nA := Matrix(n, n, {ROWS});\n",
        "> n:=2:\n> A:=array(1..2,1..2,[\n  [- 1, −1],\n  [1,\\\n 0]\n]):",
        f"A:=matrix({ROWS}): evalm(A);",
    ],
)
def test_maple_commands(text):
    model = parse(text)
    assert (model, model.orientation) == (Model.from_matrix([[-1, -1], [1, 0]]), "columns")
    assert parse(text, orientation="rows") == Model.from_matrix([[-1, 1], [-1, 0]])


def test_other_commands_are_told_of():
    assert parse(f"n:=2:A:=array(1..n,1..n,{ROWS}):").notices == ()
    assert "evalm(A)" in parse(f"A:=matrix({ROWS}): evalm(A);").notices[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"n:=3:A:=array(1..n,1..n,{ROWS}):", "given as 3, but it has 2 rows"),
        ("A:=array(1..2,1..2,[[-1,-1],\n[1]]):", "line 2: row 2"),
        ("A:=array(1..2,1..2,[[-1,-1],\n[a21,0]]):", "line 2: 'a21'"),
        ("A:=array(1..2,1..2,[[-1,-1],[1,0", "breaks off"),
        (f"A:=array(symmetric,1..2,1..2,{ROWS}):", "'symmetric'"),
        (f"A:=matrix({ROWS}):\nB:=matrix({ROWS}):", "line 2: a second matrix"),
        (f"A:=matrix({ROWS}):\nA[2,2]:=-1:", "line 2: .*changes the matrix"),
    ],
)
def test_faults(text, message):
    with pytest.raises(ModelError, match=message):
        parse(text)
