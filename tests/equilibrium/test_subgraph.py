from roadmaint.equilibrium.solver import Solver
from roadmaint.equilibrium.subgraph import Subgraph
from roadmaint.model.works import Restriction
from support.networks import make_network

# From 1 to 3: a road, a short cut through centroid 9, a dead end and a road from nowhere.
NETWORK = make_network(
    [(2, 4, 9, 1), (1, 2, 9, 5), (1, 9, 9, 1), (9, 3, 9, 1), (5, 2, 9, 1), (2, 3, 9, 5)],
    [(1, 3, 4)],
    centroids=(9,),
)


def test_only_links_that_trips_can_use_are_kept():
    assert sorted(Subgraph(NETWORK).links) == [1, 5]


def test_flows_are_in_file_order_whatever_closes_outside_the_subgraph():
    solution = Solver(Subgraph(NETWORK)).solve((Restriction(0), Restriction(4)), gap=1e-10)
    assert solution.flow.tolist() == [0, 4, 0, 0, 0, 4]
