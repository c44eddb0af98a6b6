import json
from dataclasses import replace

import pytest
from store.examples import load, save_plan

from roadmaint.errors import InputError, StoreError
from support.networks import work


def test_six_works_in_pairs_store_the_papers_figure(store, cypher):
    plan = save_plan(store, load(store, ids="FEDCBA"))
    assert store.read_plan("p") == plan
    assert cypher("MATCH (p:Plan) RETURN p.outdated") == [[False]]
    assert cypher("RETURN COUNT { (:State) }, COUNT { (:State)-[:STEP]->() }") == [[32, 120]]
    assert cypher(
        "MATCH (a:State)<-[:STARTS_AT]-(:Plan)-[:ENDS_AT]->(b:State) "
        "RETURN a.remaining, b.remaining"
    ) == [[list("FEDCBA"), []]]
    (listed,) = json.loads(json.dumps(store.plans()))
    assert listed.items() >= {"name": "p", "stages": 3, "outdated": False}.items()


def test_a_taken_name_needs_replace_even_on_another_network(store, ours):
    first, second = load(store), load(store, "town")
    save_plan(store, first)
    size = ours()
    with pytest.raises(InputError, match="--replace"):
        save_plan(store, second)
    save_plan(store, second, replace=True)
    assert store.read_plan("p").network == "town"
    assert ours() == size


def test_a_fresh_name_is_never_given_twice(store):
    save_plan(store, load(store), "city-plan-1")
    names = [store.fresh_plan_name("city"), store.fresh_plan_name("city")]
    load(store, replace=True)
    assert [*names, store.fresh_plan_name("city")] == [f"city-plan-{n}" for n in (2, 3, 4)]


CHANGES = {
    "was replaced": lambda store, stored: load(store, ids="WXYZ", replace=True),
    "were replaced": lambda store, stored: store.replace_works(stored, [work("W", 1)]),
    "was deleted": lambda store, stored: store.delete_network("city"),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_change_under_a_running_plan_ends_it(store, cypher, change):
    stored = load(store)
    CHANGES[change](store, stored)
    with pytest.raises(StoreError, match=change):
        save_plan(store, stored)
    assert store.plans() == []
    assert cypher("MATCH ()-[s:STEP]->() RETURN count(s)") == [[0]]


@pytest.mark.parametrize("change", ["was replaced", "were replaced"])
def test_a_plan_outlives_what_it_was_made_from(store, cypher, change):
    stored = load(store)
    plan = save_plan(store, stored)
    asked = [("link-restricted", {"link": 1}), ("traffic-gains", {"stage": 1})]
    before = [store.query(*question) for question in asked]
    CHANGES[change](store, stored)
    assert store.read_plan("p") == replace(plan, outdated=True)
    assert cypher("MATCH (p:Plan) RETURN p.outdated") == [[True]]
    assert all(before)
    assert [store.query(*question) for question in asked] == before
    assert store.plans()[0]["outdated"]
    assert cypher("MATCH (w:Work {id: 'A'}) RETURN w.network, w.retired") == [[None, True]]
    assert cypher("MATCH (l:Link {network: 'city'}) RETURN count(l)") == [[24]]

    store.delete_plan("p")
    assert cypher("RETURN COUNT { (:Work {id: 'A'}) }, COUNT { (:Link) }") == [[0, 24]]


def test_deleting_a_network_takes_its_plans_and_nothing_else(store, ours):
    kept = save_plan(store, load(store, "town"), "kept")
    size = ours()
    save_plan(store, load(store), "old")
    save_plan(store, load(store, replace=True), "new")
    assert store.delete_network("city") == ["new", "old"]
    assert ours() == size
    assert store.read_plan("kept") == kept
    with pytest.raises(InputError, match=r"no plan 'old'.*kept"):
        store.delete_plan("old")
