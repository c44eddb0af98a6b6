"""What becomes of a plan that is killed, or that has company."""

import logging
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import roadmaint
from roadmaint.progress import Progress
from roadmaint.store import Store
from support.networks import grid, work

WORKS = [work(f"W{link}", link, capacity_factor=0.5) for link in range(8)]
SETS = 1 + 8 + 28 + 56  # of up to three works

DYING_PLAN = """
import os
import roadmaint
from roadmaint.costing import equilibria

class Die(roadmaint.Progress):
    def step(self, task, done, total):
        if total and total > 50 and done > 0.75 * total:
            os._exit(9)

equilibria._SAVE_SECONDS = -1
roadmaint.plan("city", max_concurrent=3, workers=1, progress=Die())
"""


class Midway(Progress):
    """Acts once, when the bulk of the sets begins to be costed, and notes how far that gets."""

    def __init__(self, action):
        self.action, self.share = action, 0

    def step(self, task, done, total):
        if total and total > 50 and done:
            if not self.share:
                self.action()
            self.share = done / total


@pytest.fixture
def store(no_networks, neo4j_address):
    with Store(neo4j_address) as store:
        store.save_network("city", grid(1), WORKS)
        yield store


def plan(network="city", **options):
    return roadmaint.plan(network, max_concurrent=3, workers=1, **options)


def test_a_killed_plan_goes_on_from_its_stored_sets(store):
    assert subprocess.run([sys.executable, "-c", DYING_PLAN], check=False).returncode == 9
    assert store.plans() == []
    store.save_network("twin", grid(1), WORKS)
    resumed, whole = plan(), plan("twin")
    assert resumed.ue_solved < SETS / 2 < whole.ue_solved
    assert resumed.status == "optimal"
    assert resumed.total_delay == pytest.approx(whole.total_delay, rel=1e-5)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda s: s.save_network("city", grid(2), WORKS, replace=True), "'city' was replaced"),
        (lambda s: s.replace_works(s.pull("city"), WORKS[:2]), "works of .*'city' were replaced"),
        (lambda s: s.delete_network("city"), "'city' was deleted"),
    ],
    ids=["network", "works", "deleted"],
)
def test_a_change_ends_a_plan_when_it_next_saves_its_sets(store, monkeypatch, change, message):
    monkeypatch.setattr("roadmaint.costing.equilibria._SAVE_SECONDS", -1)
    progress = Midway(lambda: change(store))
    with pytest.raises(roadmaint.StoreError, match=f"{message}.*Run it again"):
        plan(progress=progress)
    assert 0 < progress.share < 1
    assert store.plans() == []


def test_two_plans_at_once_are_both_stored(store):
    barrier = threading.Barrier(2, timeout=120)
    with ThreadPoolExecutor(2) as pool:
        one, other = pool.map(lambda _: plan(progress=Midway(barrier.wait)), range(2))
    assert one.total_delay == pytest.approx(other.total_delay, rel=1e-5)
    assert [store.read_plan(name) for name in (one.name, other.name)] == [one, other]
    assert len(store.plans()) == 2


def test_two_replacements_at_once_leave_one_of_them_whole(store):
    versions = {2: WORKS[:2], 3: WORKS[:3]}
    barrier = threading.Barrier(2, timeout=120)

    class Together(Progress):
        def step(self, task, done, total):
            barrier.wait()

    def load(seed):
        store.save_network("city", grid(seed), versions[seed], replace=True, progress=Together())

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(load, versions))
    stored = store.pull("city")
    assert list(stored.network.links.capacity) == list(grid(len(stored.works)).links.capacity)
    assert store.query("MATCH (l:Roadmaint) WHERE l.capacity > 0 RETURN count(l) AS links") == [
        {"links": len(stored.network.links)}
    ]


def test_the_fullest_log_lacks_the_password(store, neo4j_address, caplog):
    with caplog.at_level(logging.DEBUG, logger="neo4j"):
        roadmaint.list_networks()
    assert "LOGON" in caplog.text
    assert neo4j_address.password not in caplog.text
