"""One module for each section of the JSON, with a function `view(findings)`."""

from typing import Any

Json = dict[str, Any]
