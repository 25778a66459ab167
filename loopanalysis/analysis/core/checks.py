"""Checks of the plain arguments that several queries take."""

from __future__ import annotations

import math

from loopanalysis.errors import QueryError
from loopanalysis.exact import is_whole


def check_budget(budget: float) -> float:
    if not _is_number(budget) or not 0 <= budget < math.inf:
        raise QueryError(f"the budget is a number of seconds, 0 or more, not {budget!r}")
    return float(budget)


def check_effort(effort: float) -> float:
    if not _is_number(effort) or not 0 < effort <= 100:
        raise QueryError(f"the effort is a number above 0 and up to 100, not {effort!r}")
    return float(effort)


def check_whole(what: str, value: int, least: int = 0) -> int:
    if not is_whole(value) or value < least:
        raise QueryError(f"{what} is a whole number, {least} or more, not {value!r}")
    return int(value)


def check_draws(draws: int, seed: int) -> None:
    check_whole("the number of draws", draws, 1)
    check_whole("the seed", seed)


def check_sign(sign: int | None) -> None:
    if sign not in (None, 1, -1):
        raise QueryError(f"the sign is 1 or -1, not {sign!r}")


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)
