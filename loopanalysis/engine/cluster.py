"""Workers on a Dask cluster."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from loopanalysis.engine.work import workers
from loopanalysis.errors import LoopAnalysisError, QueryError

_SECONDS_TO_CONNECT = 10


@contextmanager
def dask_workers(address: str) -> Iterator[None]:
    try:
        from distributed import Client
    except ImportError:
        raise LoopAnalysisError(
            '--scheduler needs Dask: in the project\'s folder, pip install ".[dask]"'
        ) from None
    try:
        client = Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise QueryError(f"no Dask scheduler answers at {address!r}: {error}") from None
    with client, workers(client.get_executor(pure=False)):
        yield
