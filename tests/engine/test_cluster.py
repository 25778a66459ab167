import logging

import pytest

from loopanalysis.engine import cluster
from loopanalysis.engine.work import in_parallel
from loopanalysis.errors import LoopAnalysisError

distributed = pytest.importorskip("distributed")


@pytest.fixture
def empty(monkeypatch):
    monkeypatch.setattr(cluster, "_SECONDS_BETWEEN_CHECKS", 0.01)
    with distributed.LocalCluster(
        n_workers=0, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as local:
        yield local


def work():
    return list(in_parallel(abs, range(-3, 0), ""))


def while_work_waits(monkeypatch, action):
    wait, actions = cluster.wait, [action]

    def act_then_wait(*arguments):
        if actions:
            actions.pop()()
        return wait(*arguments)

    monkeypatch.setattr(cluster, "wait", act_then_wait)


def test_a_scheduler_without_workers(empty, monkeypatch):
    monkeypatch.setattr(cluster, "_SECONDS_WITHOUT_WORKERS", 0)
    address = empty.scheduler_address
    advice = f"has no workers; start one with 'dask worker {address}'"
    with pytest.raises(LoopAnalysisError, match=advice), cluster.dask_workers(address):
        work()


def test_a_worker_may_come_late_and_its_own_errors_pass(empty, monkeypatch):
    while_work_waits(monkeypatch, lambda: empty.scale(1))
    with cluster.dask_workers(empty.scheduler_address):
        assert work() == [3, 2, 1]
        with pytest.raises(TypeError, match="has no len"):
            list(in_parallel(len, range(1), ""))


@pytest.mark.parametrize("midway", [True, False])
def test_a_scheduler_that_closes(empty, monkeypatch, caplog, midway):
    monkeypatch.setattr(cluster, "_SECONDS_TO_CONNECT", 2)
    monkeypatch.setattr(logging.getLogger("distributed.client"), "handlers", [caplog.handler])
    with (
        pytest.raises(LoopAnalysisError, match="closed before"),
        cluster.dask_workers(empty.scheduler_address),
    ):
        if midway:
            while_work_waits(monkeypatch, empty.close)
        else:
            empty.close()
        work()
    assert not [record for record in caplog.records if record.name == "distributed.client"]
