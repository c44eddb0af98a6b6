import pytest

from roadmaint.model.costed import CostedSet, Effects
from support.networks import grid

LOOSE, TIGHT = CostedSet(10.5, 0.0, 1e-7, 1e-6), CostedSet(10.25, 2.0, 1e-10, 1e-9)


@pytest.fixture
def archive(store):
    for name in ("city", "town"):
        store.save_network(name, grid(0), [])
    return lambda name="city", content="abc", gap=1e-8: store.archive(name, content, gap=gap)


def test_more_sets_than_one_node_holds_come_back(archive):
    sets = {f"set{n}": TIGHT._replace(total_cost=float(n)) for n in range(5_001)}
    archive().keep_costs(sets)
    assert archive().costs() == sets


def test_the_most_precise_cost_wins_in_either_order(archive):
    archive().keep_costs({"a": LOOSE, "b": TIGHT})
    archive().keep_costs({"a": TIGHT, "b": LOOSE})
    assert archive().costs() == {"a": TIGHT, "b": TIGHT}


def test_sets_belong_to_one_name_and_one_content(archive, store):
    archive().keep_costs({"a": TIGHT})
    assert archive(name="town").costs() == archive(content="other").costs() == {}
    store.delete_network("city")
    store.save_network("city", grid(0), [])
    assert archive().costs() == {}


def test_effects_serve_the_same_gap_or_a_looser_one(archive):
    effects = {"a": Effects((3, 1), (20.0, -5.0), (0,), (2,), (40.0,), (1.5,))}
    archive().keep_effects(effects)
    assert archive().effects(["a", "b"]) == archive(gap=1e-6).effects(["a"]) == effects
    assert archive(gap=1e-10).effects(["a"]) == {}
