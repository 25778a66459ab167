"""Compiling kernels with Numba, whose cache saves time but must never stop the work."""

from __future__ import annotations

import contextlib
import functools
import logging
from collections.abc import Callable
from typing import Any, TypeVar

import numba
from numba.core.caching import FunctionCache

F = TypeVar("F", bound=Callable[..., Any])


def compiled(function: F) -> F:
    """Compile to run without the GIL, and keep the machine code for the next run."""
    kernel = numba.njit(function, nogil=True)
    with contextlib.suppress(RuntimeError):  # there is no folder in which to cache
        kernel._cache = _Cache(function)  # as cache=True does, with Numba's own class
    return kernel


class _Cache(FunctionCache):  # type: ignore[misc]
    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # a damaged pickle can raise anything
            _tell_once(self.cache_path)
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, code: Any) -> None:
        with contextlib.suppress(Exception):  # a full disk, or damage that could not be cleared
            super().save_overload(signature, code)


@functools.cache
def _tell_once(folder: str) -> None:
    logging.getLogger("loopanalysis").warning(
        "loopanalysis: Numba's cache in %s is damaged, so its code is compiled again", folder
    )
