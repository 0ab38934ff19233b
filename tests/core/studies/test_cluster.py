"""On a real Dask cluster of two worker processes, on this machine."""

import operator
import os
import socket
import sys

import numpy as np
import pandas as pd
import psutil
import pytest
from distributed import LocalCluster

from gnies_core import DataError, parallel
from gnies_core.analysis.bootstrap import bootstrap, bootstrap_with
from gnies_core.monitor import Monitor
from gnies_core.parallel import run_tasks
from gnies_core.search.settings import Settings
from gnies_core.simulation.scenario import Scenario, simulate
from gnies_core.studies.runner import Plan, run_study
from gnies_core.studies.sources import Size
from gnies_ui.cli import main

LOCAL = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
PLAN = Plan("matched", Size(models=6, datasets=1), ("rank", "ges"))
DATA = simulate(Scenario(rows=100)).dataset
RUNS = 60


@pytest.fixture(scope="module")
def cluster():
    with LocalCluster(n_workers=2, processes=True, **LOCAL) as cluster:
        yield cluster


class Saboteur(Monitor):
    """Once an answer is in, kills a worker that has unfinished tasks."""

    def __init__(self, cluster):
        super().__init__(self._strike)
        cluster.wait_for_workers(2)
        self._cluster, self.killed = cluster, False

    def _strike(self, fraction, _):
        for nanny in self._cluster.workers.values():
            worker = self._cluster.scheduler.workers.get(nanny.worker_address)
            if fraction > 0 and not self.killed and worker and worker.processing:
                psutil.Process(nanny.pid).kill()
                self.killed = True


def assert_same_study(table):
    on_threads = run_study(PLAN, workers=2)
    assert on_threads["tdp"].nunique() > 10
    columns = on_threads.columns.drop("seconds")
    pd.testing.assert_frame_equal(table[columns], on_threads[columns], check_dtype=False)


def assert_same_bootstrap(found):
    on_threads = bootstrap(DATA, RUNS, seed=3, workers=2)
    assert len(np.unique(on_threads.graphs, axis=0)) > 10
    np.testing.assert_array_equal(found.graphs, on_threads.graphs)
    np.testing.assert_array_equal(found.target_sets, on_threads.target_sets)


def test_tasks_run_in_both_worker_processes(cluster):
    cluster.wait_for_workers(2)
    answers = run_tasks(operator.call, [os.getpid] * 40, scheduler=cluster.scheduler_address)
    assert {pid for _, pid in answers} == {nanny.pid for nanny in cluster.workers.values()}


def test_a_study_gives_the_numbers_that_threads_give(cluster, tmp_path):
    command = "study matched --models 6 --datasets 1 --methods rank,ges --scheduler"
    assert main([*command.split(), cluster.scheduler_address, "--output", str(tmp_path)]) == 0
    assert_same_study(pd.read_csv(tmp_path / "results.csv"))


def test_a_bootstrap_gives_the_numbers_that_threads_give(cluster):
    assert_same_bootstrap(bootstrap(DATA, RUNS, seed=3, scheduler=cluster.scheduler_address))


def test_a_study_survives_a_lost_worker(cluster):
    monitor = Saboteur(cluster)
    assert_same_study(run_study(PLAN, scheduler=cluster.scheduler_address, monitor=monitor))
    assert monitor.killed


def test_a_bootstrap_survives_a_lost_worker(cluster):
    monitor, address = Saboteur(cluster), cluster.scheduler_address
    assert_same_bootstrap(bootstrap_with(DATA, Settings(), RUNS, 3, None, address, monitor))
    assert monitor.killed


def test_a_cluster_with_another_version_is_refused(cluster, monkeypatch):
    monkeypatch.setattr(parallel, "__version__", "99")
    with pytest.raises(DataError, match="every worker need version 99"):
        bootstrap(DATA, 2, scheduler=cluster.scheduler_address)


def test_a_lost_scheduler_is_explained(monkeypatch):
    monkeypatch.setattr(parallel, "_CLUSTER_WINDOW", 1)
    monkeypatch.setattr(parallel, "_CONNECT_SECONDS", 2)  # for which Dask tries to get it back
    with LocalCluster(n_workers=1, processes=False, protocol="tcp://", **LOCAL) as doomed:
        answers = run_tasks(abs, range(10_000), scheduler=doomed.scheduler_address)
        next(answers)
    with pytest.raises(DataError, match="was lost"):
        list(answers)


def test_an_address_where_nothing_answers_is_explained(monkeypatch):
    monkeypatch.setattr(parallel, "_CONNECT_SECONDS", 0.3)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(DataError, match="No Dask scheduler answers"):
            bootstrap(DATA, 2, scheduler=f"tcp://127.0.0.1:{deaf.getsockname()[1]}")


def test_without_dask_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(DataError, match=r"gnies-explorer\[cluster\]"):
        bootstrap(DATA, 2, scheduler="unused")
