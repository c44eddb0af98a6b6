import pytest

from roadmaint.model.costed import CostedSet, Effects
from support.networks import grid

LOOSE, TIGHT = CostedSet(10.5, 0.0, 1e-7, 1e-6), CostedSet(10.25, 2.0, 1e-10, 1e-9)


@pytest.fixture
def set_cache(store):
    for name in ("city", "town"):
        store.save_network(name, grid(0), [])
    return lambda name="city", content="abc", gap=1e-8: store.set_cache(name, content, gap=gap)


def test_more_sets_than_one_node_holds_come_back(set_cache):
    sets = {f"set{n}": TIGHT._replace(total_cost=float(n)) for n in range(5_001)}
    set_cache().keep_costs(sets)
    assert set_cache().costs() == sets


def test_the_most_precise_cost_wins_in_either_order(set_cache):
    set_cache().keep_costs({"a": LOOSE, "b": TIGHT})
    set_cache().keep_costs({"a": TIGHT, "b": LOOSE})
    assert set_cache().costs() == {"a": TIGHT, "b": TIGHT}


def test_sets_belong_to_one_name_and_one_content(set_cache, store):
    set_cache().keep_costs({"a": TIGHT})
    assert set_cache(name="town").costs() == set_cache(content="other").costs() == {}
    store.delete_network("city")
    store.save_network("city", grid(0), [])
    assert set_cache().costs() == {}


def test_effects_serve_the_same_gap_or_a_looser_one(set_cache):
    effects = {"a": Effects((3, 1), (20.0, -5.0), (0,), (2,), (40.0,), (1.5,))}
    set_cache().keep_effects(effects)
    assert set_cache().effects(["a", "b"]) == set_cache(gap=1e-6).effects(["a"]) == effects
    assert set_cache(gap=1e-10).effects(["a"]) == {}
