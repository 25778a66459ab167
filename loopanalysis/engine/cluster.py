"""Workers on a Dask cluster, whose faults each end in one sentence."""

from __future__ import annotations

import logging
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future, wait
from contextlib import contextmanager
from typing import Any

from loopanalysis.engine.work import workers
from loopanalysis.errors import LoopAnalysisError, QueryError

_SECONDS_TO_CONNECT = 10
# Counted while work waits, since a cluster may start its workers only when it has some.
_SECONDS_WITHOUT_WORKERS = 20.0
_SECONDS_BETWEEN_CHECKS = 1.0


@contextmanager
def dask_workers(address: str) -> Iterator[None]:
    try:
        from distributed import Client
    except ImportError:
        raise LoopAnalysisError(
            '--scheduler needs Dask: in the project\'s folder, pip install ".[dask]"'
        ) from None
    with _without_logged_errors():
        try:
            client = Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
        except (OSError, ValueError) as error:
            raise QueryError(f"no Dask scheduler answers at {address!r}: {error}") from None
        with client, workers(_Cluster(client, address)):
            yield


@contextmanager
def _without_logged_errors() -> Iterator[None]:
    """Dask logs a traceback for each fault that it also raises."""
    logger = logging.getLogger("distributed.client")

    def is_mild(record: logging.LogRecord) -> bool:
        return record.levelno < logging.ERROR

    logger.addFilter(is_mild)
    try:
        yield
    finally:
        logger.removeFilter(is_mild)


class _Cluster(Executor):
    """Dask's executor, watched: its own would wait for ever for a worker."""

    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self._executor = client.get_executor(pure=False)

    def submit(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        with self._reported():
            return _Job(self, self._executor.submit(function, *args, **kwargs))

    def result_of(self, future: Future[Any]) -> Any:
        with self._reported():
            last_seen = time.monotonic()
            while not wait([future], _SECONDS_BETWEEN_CHECKS).done:
                if self._client.nthreads():
                    last_seen = time.monotonic()
                elif time.monotonic() - last_seen >= _SECONDS_WITHOUT_WORKERS:
                    raise LoopAnalysisError(
                        f"the Dask scheduler at {self._address} has no workers; "
                        f"start one with 'dask worker {self._address}', or leave out --scheduler"
                    )
            return future.result()

    @contextmanager
    def _reported(self) -> Iterator[None]:
        from distributed import KilledWorker
        from distributed.comm import CommClosedError

        try:
            yield
        except KilledWorker:
            raise LoopAnalysisError(
                f"the Dask workers at {self._address} died at their work; see their logs, or leave out --scheduler"
            ) from None
        except Exception as error:
            if self._client.status == "running" and not isinstance(error, CancelledError | CommClosedError):
                raise
            raise LoopAnalysisError(
                f"the Dask scheduler at {self._address} closed before the work was done; "
                "start it again, or leave out --scheduler"
            ) from None


class _Job(Future[Any]):
    """As much of a future as `in_parallel` uses."""

    def __init__(self, cluster: _Cluster, future: Future[Any]) -> None:
        super().__init__()
        self._cluster, self._future = cluster, future

    def result(self, timeout: float | None = None) -> Any:
        return self._cluster.result_of(self._future)

    def cancel(self) -> bool:
        return self._future.cancel()
