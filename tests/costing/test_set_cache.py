from dataclasses import replace

import pytest

from roadmaint.costing.set_cache import network_digest, set_digest
from roadmaint.model.works import Restriction
from support.networks import grid

NETWORK = grid(0)


@pytest.mark.parametrize(
    ("table", "column"),
    [
        *(("links", name) for name in ("tail", "head", "capacity", "free_flow_time", "b", "power")),
        *(("demand", name) for name in ("origin", "destination", "trips")),
        ("links", "toll"),
        ("links", "length"),
        ("nodes", "through"),
    ],
)
def test_all_that_an_equilibrium_depends_on_changes_the_digest(table, column):
    network = replace(NETWORK, toll_factor=1.0, distance_factor=1.0)
    values = getattr(getattr(network, table), column).copy()
    values[0] = not values[0]
    other = replace(network, **{table: replace(getattr(network, table), **{column: values})})
    assert network_digest(other) != network_digest(network)


def test_street_names_do_not_change_the_digest():
    named = replace(NETWORK.links, names=("High Street",) * len(NETWORK.links))
    assert network_digest(replace(NETWORK, links=named)) == network_digest(NETWORK)


def test_sets_that_differ_in_anything_have_different_digests():
    sets = [[], [Restriction(0)], [Restriction(1)], [Restriction(1, 0.5)], [Restriction(1, 0.5, 2)]]
    digests = [
        set_digest(restrictions, factor, system_optimum=optimum)
        for restrictions in sets
        for factor in (1.0, 0.8)
        for optimum in (False, True)
    ]
    assert len(set(digests)) == len(digests)
