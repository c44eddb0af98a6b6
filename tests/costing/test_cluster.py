import os
import socket
import time
from itertools import combinations

import pytest

import roadmaint
from roadmaint.costing import cluster
from roadmaint.costing.equilibria import EquilibriumCosts
from roadmaint.costing.stage_solver import Settings, StageSolver
from roadmaint.errors import RoadmaintError
from roadmaint.model.sets import USUAL, set_of
from roadmaint.progress import Progress
from support.closes import town_with_closes
from support.cluster import dask_cluster
from support.commands import EXAMPLE, document, refusal, write
from support.networks import grid, work

WORKS = [work(f"W{link}", link, capacity_factor=0.5 * (link % 2)) for link in range(12)]
KEYS = [(set_of(chosen), USUAL) for chosen in combinations(range(12), 3)]


def solver():
    return StageSolver(grid(3, side=5, pairs=60), WORKS, Settings(gap=1e-10))


class Killer(Progress):
    """Kills a process once some sets are costed, and some are still to come."""

    def __init__(self, process):
        self.process, self.at = process, None

    def step(self, task, done, total):
        if self.at is None and 10 < done < total:
            self.at = done
            self.process.kill()


def test_a_cluster_gives_the_local_answer_and_survives_a_worker(example_network, tmp_path):
    local = EquilibriumCosts(solver())
    local.cost(KEYS)
    with dask_cluster(tmp_path) as (address, scheduler, workers):
        remote = document("plan", "-V", 2, "--scheduler", address)
        assert remote["ue_solved"] >= 15
        assert remote["total_delay"] == pytest.approx(roadmaint.demo().total_delay, rel=1e-5)

        evening = write(
            tmp_path / "pm.csv", "origin,destination,car,truck", "1,2,700,9", "4,3,900,"
        )
        rows = "period,hours,demand", "am,07:00-09:00,", f"pm,16:00-19:00,{evening.name}"
        fleet = write(tmp_path / "fleet.csv", "class,pce,share", "car,1,0.8", "truck,2,0.1")
        turns = write(tmp_path / "t.csv", "from_node,via_node,to_node,penalty", "1,5,6,2")
        model = {
            "periods": write(tmp_path / "periods.csv", *rows),
            "classes": fleet,
            "turns": turns,
        }
        for name in ("here", "there"):
            roadmaint.load(EXAMPLE, name=name, **model)
        remote = document("plan", "-V", 2, "--network", "there", "--scheduler", address)
        here = document("plan", "-V", 2, "--network", "here")
        assert remote["total_delay"] == pytest.approx(here["total_delay"], rel=1e-5)

        killer = Killer(workers[0])
        with cluster.connect(address, own := solver()) as connected:
            costs = EquilibriumCosts(own, workers=connected, progress=killer)
            assert costs.cost(KEYS, task="Costing")
        assert killer.at
        assert costs.known == pytest.approx(local.known, rel=1e-8)

        with cluster.connect(address, own := solver()) as connected:
            costs = EquilibriumCosts(own, workers=connected, progress=Killer(scheduler))
            with pytest.raises(RoadmaintError, match="were lost"):
                costs.cost(KEYS, task="Costing")


def test_an_idle_cluster_survives_the_worker_that_holds_the_network(tmp_path, monkeypatch):
    monkeypatch.setenv("DASK_DISTRIBUTED__SCHEDULER__ACTIVE_MEMORY_MANAGER__INTERVAL", "100ms")
    local = EquilibriumCosts(solver())
    local.cost(KEYS)
    with (
        dask_cluster(tmp_path) as (address, _, workers),
        cluster.connect(address, own := solver()) as connected,
    ):
        costs = EquilibriumCosts(own, workers=connected)
        assert costs.cost(KEYS[:40])
        time.sleep(1)  # for the memory manager to drop spare copies
        pids = connected._client.run(os.getpid)
        (holder, *_) = connected._client.who_has([connected._shipment])[connected._shipment.key]
        next(worker for worker in workers if worker.pid == pids[holder]).kill()
        assert costs.cost(KEYS)
    assert costs.known == pytest.approx(local.known, rel=1e-8)


def test_a_cluster_keeps_cut_off_trips_on_the_roads(tmp_path):
    keys = [(works, USUAL) for works in range(32)]
    network, bursts, others = town_with_closes(1)
    own = StageSolver(network, [*bursts, *others], Settings(gap=1e-12))
    with dask_cluster(tmp_path) as (address, *_), cluster.connect(address, own) as connected:
        costs = EquilibriumCosts(own, workers=connected, held=0b111)
        assert costs.cost(keys)
    for works, _ in keys:
        assert costs.known[works, USUAL] == pytest.approx(costs.known[works & ~0b111, USUAL])
    assert len(costs.stranded) == 28


def test_an_absent_scheduler_or_a_bad_address_gives_one_message(example_network, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 1)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        assert "No Dask scheduler" in refusal("plan", "-V", 2, "--scheduler", address, status=1)
    assert "tcp://HOST" in refusal("plan", "-V", 2, "--scheduler", "nonsense://127.0.0.1")
    assert "--workers" in refusal("plan", "-V", 2, "--scheduler", address, "--workers", 2)
