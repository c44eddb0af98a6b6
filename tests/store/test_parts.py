import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from store.examples import load, save_plan

from roadmaint.errors import InputError, StoreError
from roadmaint.progress import Progress
from roadmaint.store import Store, parts

DYING_WRITER = """
import os
from roadmaint.progress import Progress
from roadmaint.engine.connection import locate
from roadmaint.store import Store
from support.networks import grid

class Die(Progress):
    def step(self, task, done, total):
        if "demand" in task:
            os._exit(9)

Store(locate()).save_network("city", grid(5), [], replace=True, progress=Die())
"""


class Midway(Progress):
    """Acts once nodes and links are staged, and demand is not."""

    def __init__(self, action):
        self.action = action

    def step(self, task, done, total):
        if "demand" in task and done == 0:
            self.action()


def test_a_killed_load_shows_nothing_and_is_cleared_later(store, cypher, ours, neo4j_env):
    old = load(store)
    size = ours()
    tests = Path(__file__).parents[1]
    assert subprocess.run([sys.executable, "-c", DYING_WRITER], cwd=tests).returncode == 9
    assert ours() > size
    assert store.pull(None).revision == old.revision
    assert cypher("RETURN COUNT { (:Network) }, COUNT { (:Node) }, COUNT { (:Link) }") == [
        [1, 9, 24]
    ]
    for _ in range(50):  # the server takes a moment to notice the dropped connection
        store.replace_works(old, old.works)
        if ours() == size:
            break
        time.sleep(0.1)
    assert ours() == size


def test_a_sweep_spares_a_live_writer(store, neo4j_address):
    with Store(neo4j_address) as other:
        stored = load(store, progress=Midway(lambda: load(other, "town")))
    assert len(stored.network.demand) > 0
    assert [network["name"] for network in store.networks()] == ["city", "town"]


def test_a_writer_taken_for_dead_stores_nothing(store, cypher, ours):
    def discard():
        cypher("MATCH (h:RoadmaintPart {phase: 'staging'}) SET h.phase = 'discarded'")

    with pytest.raises(StoreError, match="abandoned"):
        load(store, progress=Midway(discard))
    assert ours() == 0


def test_two_writers_of_one_name_cannot_both_win(store, neo4j_address, cypher):
    barrier = threading.Barrier(2, timeout=60)

    def write(ids):
        with Store(neo4j_address) as own:
            try:
                load(own, ids=ids, progress=Midway(barrier.wait))
            except InputError:
                return None
        return ids

    with ThreadPoolExecutor(2) as pool:
        (winner,) = filter(None, pool.map(write, ["AB", "XY"]))
    assert [item.id for item in store.pull("city").works] == list(winner)
    assert cypher("MATCH (h:RoadmaintPart) RETURN count(h)") == [[2]]


def test_an_interrupted_delete_shows_nothing_and_is_finished_later(
    store, cypher, ours, monkeypatch
):
    save_plan(store, load(store))
    with monkeypatch.context() as patch:
        patch.setattr(parts, "sweep", lambda database: None)
        store.delete_network("city")
    assert ours() > 0
    assert cypher("MATCH (n:Network|Node|Link|Work|Plan|Stage|State) RETURN count(n)") == [[0]]
    monkeypatch.setattr(parts, "BATCH", 7)
    load(store, "town")
    store.delete_network("town")
    assert ours() == 0


def test_other_peoples_data_is_neither_read_nor_changed(store, cypher, ours):
    theirs = (
        "MATCH (n:Theirs) RETURN labels(n), properties(n), COUNT { (n)--() } ORDER BY labels(n)"
    )
    stored = load(store)
    try:
        cypher(
            "MATCH (a:Node {id: 0}), (b:Node {id: 1}) "
            "CREATE (:Theirs:Network {name: 'city'}), (:Theirs:Plan {name: 'p', network: 'city'}), "
            "(:Theirs:Node {id: 0, network: 'city'})-[:DEMAND {trips: 5}]->(a), "
            "(a)-[:DEMAND {trips: 99, theirs: true}]->(b)"
        )
        before = cypher(theirs)
        assert store.plans() == []
        assert len(store.pull(None).network.demand) == len(stored.network.demand)
        save_plan(store, load(store, replace=True))
        assert store.delete_network("city") == ["p"]
        assert cypher(theirs) == before
        assert cypher("MATCH (a)-[{theirs: true}]->(b) RETURN a.id, labels(b)") == [
            [0, ["RoadmaintRemnant"]]
        ]
        assert ours() == 0
    finally:
        cypher("MATCH (n:Theirs|RoadmaintRemnant) DETACH DELETE n")
    indexed = cypher("SHOW INDEXES YIELD labelsOrTypes AS on WHERE on IS NOT NULL RETURN on[0]")
    assert sorted(indexed) == [["Roadmaint"], ["RoadmaintStore"]]
