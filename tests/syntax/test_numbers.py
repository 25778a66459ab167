import pytest

from loopanalysis.exact import exact_text
from loopanalysis.syntax.numbers import read_number


@pytest.mark.parametrize("text", ["0", "-2.5", "1200", "-1/3", "1e-300", "1e+300", f"1/{2**200}"])
def test_numbers_are_written_exactly(text):
    assert exact_text(read_number(text)) == text
