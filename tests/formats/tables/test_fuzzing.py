import random

import pytest

from loopanalysis.errors import LoopAnalysisError
from loopanalysis.formats import parse

SEEDS = {
    "named matrix": 'Title\n,A,"B b",C\nA,-1,0.5,\n"B b",?,0,1\nC,0,1,-1\n\nNote\n',
    "rows named": "T\n;1;2\nA;-1,5;0\nB;1;\n",
    "columns named": "A\tB\tC\n1\t-\t+\t0\n2\t0\t\t-\n3\t+\t+\t+\n",
    "bare matrix": "T\n,1,\n-1,,1\n,,\n",
    "spaced": "  [,1] [,2]\n[1,] -1  0\n[2,]  1 -1\n",
    "edge list": ",From,To,Group,Type,Pair,weight,symbol\n1,A,B,0,P,1,2,k\n2,B,A,1,N,1,,\n3,C,A,0,eats,2,1,\n4,D\n",
    "food web": "prey predator\nA B\nB C\n",
    "maple": "n:=2:\nA:=array(1..n,1..n,[[-1,-1],\n[1,0]]):\n",
}
PIECES = [
    *",,;;\t\t\n\n  \"“”'-+?01.AB#[]():=²٣<{",
    "",
    "",
    "",
    "NaN",
    "e999",
    "/0",
    "from,to",
    ",,,\n",
    "9" * 5000,
]


@pytest.mark.parametrize("kind", SEEDS)
def test_any_table_gives_a_model_or_our_own_error(kind):
    rng = random.Random(kind)
    opened = 0
    for _ in range(600):
        text = SEEDS[kind]
        for _ in range(rng.randint(1, 4)):
            place = rng.randrange(len(text) + 1)
            text = text[:place] + rng.choice(PIECES) + text[place + rng.choice([0, 0, 1, 3, 9]) :]
        try:
            opened += bool(parse(text, orientation=rng.choice([None, "rows"])).variables)
        except LoopAnalysisError as error:
            assert str(error).isprintable()
    assert opened > 10
