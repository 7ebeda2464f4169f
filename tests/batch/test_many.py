import multiprocessing
import os
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest
from distributed import Client, LocalCluster
from support import example, sparse_lp

import simplexjit as sj

PROBLEMS = [sparse_lp(20 + k, 40, k) for k in range(24)]


def paths(results):
    return [(result.iterations, result.objective) for result in results]


def test_results_come_in_order_from_problems_and_files(tmp_path, capsys):
    sj.write(PROBLEMS[0], tmp_path / "a.mps")
    results = sj.solve_many([tmp_path / "a.mps", *PROBLEMS[1:]], progress=True)
    assert paths(results) == paths(map(sj.solve, PROBLEMS))
    assert "24/24" in capsys.readouterr().err
    with pytest.raises(FileNotFoundError):
        sj.solve_many([*PROBLEMS, tmp_path / "missing.mps"])


def test_few_are_in_flight():
    futures = []

    class Watching(ThreadPoolExecutor):
        def submit(self, *arguments):
            futures.append(super().submit(*arguments))
            return futures[-1]

    def lazily():
        for problem in PROBLEMS:
            assert sum(not future.done() for future in futures) < 3
            yield problem

    with Watching(1) as executor:
        assert len(sj.solve_many(lazily(), executor, max_in_flight=3)) == 24


def test_a_registered_rule_travels_to_other_processes():
    sj.pricing.register("random", example("random_edge")["RandomEdge"](seed=5))
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as executor:
        results = sj.solve_many(PROBLEMS, executor, pricing="random")
    assert paths(results) == paths(sj.solve(problem, pricing="random") for problem in PROBLEMS)


def test_a_dask_cluster_that_loses_a_worker():
    params = sj.Params(pricing=example("partial_pricing")["PartialPricing"](window=3))
    serial = paths(sj.solve(problem, params) for problem in PROBLEMS)
    where = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=2, processes=True, **where) as cluster, Client(cluster) as client:
        assert paths(sj.solve_many(PROBLEMS, client, params=params)) == serial
        before = set(client.run(os.getpid).values())

        def with_a_stop():
            yield from PROBLEMS[:12]
            cluster.workers[0].process.process.kill()
            yield from PROBLEMS[12:]

        assert paths(sj.solve_many(with_a_stop(), client.get_executor(), params=params)) == serial
        time.sleep(0.5)
        assert len(before & set(client.run(os.getpid, on_error="ignore").values())) == 1


def test_a_slow_item_idles_no_other_worker(monkeypatch):
    from simplexjit.batch import many

    problems, others_done = [sj.Problem([k], [[1]], 1, 2) for k in range(20)], threading.Event()

    def solve_one(problem, *_):
        if problem is problems[-1]:
            others_done.set()
        assert problem is not problems[0] or others_done.wait(60)
        return sj.solve(problem)

    monkeypatch.setattr(many, "_solve_one", solve_one)
    with ThreadPoolExecutor(2) as pool:
        results = sj.solve_many(problems, pool, max_in_flight=3)
    assert [result.objective for result in results] == list(range(20))
