import numpy as np
import pytest

from roadmaint.model.reachability import RoadGraph
from roadmaint.model.works import Restriction
from support.traffic import awkward_network, shortest_trips


@pytest.mark.parametrize("seed", range(10))
def test_the_pairs_cut_off_are_those_without_a_route(seed):
    rng = np.random.default_rng(seed)
    network = awkward_network(rng)
    closed = rng.random(len(network.links)) < 0.5
    expected = np.isinf(shortest_trips(network, np.where(closed, np.inf, 1.0)))
    assert (
        RoadGraph(network).cut_off(map(Restriction, np.flatnonzero(closed))).tolist()
        == expected.tolist()
    )
