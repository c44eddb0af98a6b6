from dataclasses import fields, replace
from datetime import date

import numpy as np
import pytest
from store.examples import load

from roadmaint.errors import InputError, StoreError
from roadmaint.model.works import Restriction, Work
from roadmaint.store import parts
from support.networks import grid, make_network, work


def assert_same(pulled, saved):
    for table in ("nodes", "links", "demand"):
        for field in fields(getattr(saved, table)):
            got, given = (getattr(getattr(n, table), field.name) for n in (pulled, saved))
            if isinstance(given, tuple):
                assert got == given
            else:
                np.testing.assert_array_equal(got, given, strict=True)
    for name in ("toll_factor", "distance_factor", "time_unit"):
        assert getattr(pulled, name) == getattr(saved, name)


def test_everything_round_trips_across_batches(store, monkeypatch):
    monkeypatch.setattr(parts, "BATCH", 4)
    plain = grid(2)
    count = len(plain.links)
    network = replace(
        plain,
        nodes=replace(
            plain.nodes,
            ids=("9", "007", "é'}", "3", "4", "5", "6", "7", "8"),
            through=np.arange(9) > 1,
            x=np.array([0.1, np.nan, *range(7)]),
        ),
        links=replace(
            plain.links,
            ids=tuple(str(100 - i) for i in range(count)),
            names=("Rue d'Été", *[""] * (count - 1)),
            geometry=((), (0.5, 1.0, 2.0, 3.0), *[()] * (count - 2)),
            toll=np.arange(count) / 3,
            length=np.arange(count) / 7,
        ),
        toll_factor=0.02,
        distance_factor=0.04,
        time_unit="hours",
    )
    restrictions = (Restriction(5, 0.5, 2.0), Restriction(1))
    works = (
        Work("9", restrictions, "<b>", 3, date(2027, 3, 4), 6, 2.5, 1e6, ("1",), ("x", "1")),
        work("1", 0, starts_with=("x",)),
        work("x", 0),
    )
    store.save_network("city", network, works)
    stored = store.pull(None)
    assert_same(stored.network, network)
    assert (stored.name, stored.works) == ("city", works)


def test_loops_parallel_links_and_no_demand_or_works(store):
    network = make_network([(1, 2, 1, 1), (1, 2, 2, 2), (2, 2, 3, 3)], [])
    store.save_network("city", network, [])
    stored = store.pull("city")
    assert_same(stored.network, network)
    assert stored.works == ()


def test_the_graph_has_the_documented_shape(store, cypher):
    store.save_network("city", make_network([(1, 2, 9, 4)], [(1, 2, 6)]), [work("7", 0)])
    assert cypher(
        "MATCH (a:Node {network: 'city'})-[:OUT]->(l:Link {network: 'city'})-[:IN]->(b:Node), "
        "(a)-[d:DEMAND]->(b), (w:Work {network: 'city'})-[r:RESTRICTS]->(l) "
        "RETURN a.id, b.id, l.id, l.capacity, d.trips, w.id, r.capacity_factor"
    ) == [[1, 2, 1, 9, 6, "7", 0]]
    (listed,) = store.networks()
    assert listed.items() >= {"name": "city", "links": 1, "trips": 6, "works": 1}.items()


def test_a_taken_name_needs_replace_which_leaves_nothing_behind(store, ours):
    load(store)
    size = ours()
    with pytest.raises(InputError, match="--replace"):
        store.save_network("city", grid(2), [])
    load(store, ids="WXYZ", replace=True)
    assert [item.id for item in store.pull("city").works] == list("WXYZ")
    assert ours() == size


@pytest.mark.parametrize("name", ["", " a", "a\nb", "x" * 201, "\udcff"])
def test_bad_names_are_refused(store, name):
    with pytest.raises(InputError, match="can't name a network"):
        load(store, name, replace=True)


def test_the_name_may_be_left_out_only_for_a_lone_network(store):
    with pytest.raises(InputError, match="no networks"):
        store.pull(None)
    load(store, "a")
    load(store, "b")
    with pytest.raises(InputError, match=r"which network.*a and b"):
        store.pull(None)
    with pytest.raises(InputError, match=r"no network 'c'.*a and b"):
        store.pull("c")


def test_works_are_replaced_only_on_the_network_they_were_read_for(store, cypher):
    stored = load(store)
    store.replace_works(stored, [work("new", 3)])
    assert store.pull("city").works == (work("new", 3),)
    assert cypher("MATCH (w:Work) RETURN w.id") == [["new"]]
    load(store, replace=True)
    with pytest.raises(StoreError, match="was replaced"):
        store.replace_works(stored, [])


def test_flows_are_set_in_link_order(store, cypher):
    stored = load(store)
    for scale in (1.0, 1.0, 2.0):
        flow = scale * np.arange(len(stored.network.links))
        store.save_flows(stored, flow)
        assert cypher("MATCH (l:Link) RETURN l.flow ORDER BY l.id") == flow[:, None].tolist()


def test_a_network_damaged_by_hand_is_not_pulled(store, cypher):
    load(store)
    cypher("MATCH (l:Link {id: 9}) DETACH DELETE l")
    with pytest.raises(StoreError, match="changed outside roadmaint"):
        store.pull("city")
