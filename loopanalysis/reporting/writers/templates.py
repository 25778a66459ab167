"""Where the built-in templates are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[2]
# A wheel holds the templates inside the package, and a checkout beside it.
BUILT_IN = _PACKAGE / "templates" if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent / "templates"
