"""One module for each section of the JSON, with a function `view(findings)`."""

from collections.abc import Iterable
from typing import Any

Json = dict[str, Any]


def named_predictions(pairs: Iterable[tuple[str, str]]) -> list[Json]:
    return [{"of": of, "to": to} for of, to in pairs]
