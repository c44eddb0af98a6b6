from dataclasses import replace

import numpy as np
import pytest

from roadmaint.equilibrium.solver import Solver, StrandedError
from roadmaint.equilibrium.subgraph import Subgraph
from roadmaint.errors import ConvergenceError
from roadmaint.loaders import load_city
from roadmaint.model.works import Restriction
from support.networks import braess, grid, make_network
from support.shared import shared
from support.traffic import (
    assert_equilibrium,
    awkward_network,
    awkward_tables,
    harsh_network,
    link_costs,
    random_restrictions,
    shortest_trips,
)

GAP = 1e-11


def solve(network, restrictions=(), **options):
    return Solver(Subgraph(network)).solve(restrictions, gap=GAP, **options)


def test_braess():
    assert solve(braess()).total_cost == pytest.approx(552)
    assert solve(braess()).beckmann == pytest.approx(386)
    assert solve(braess(), (Restriction(3),)).total_cost == pytest.approx(498)
    assert solve(braess(), system_optimum=True).total_cost == pytest.approx(498)


@pytest.mark.parametrize(
    ("restriction", "flows"),
    [
        (Restriction(0, 1, 0), [15, 15]),
        (Restriction(0, 0.5, 0), [10, 20]),
        (Restriction(0, 1, 1), [10, 20]),
        (Restriction(0), [0, 30]),
    ],
)
def test_two_equal_roads_share_trips_as_worked_by_hand(restriction, flows):
    network = make_network([(1, 2, 10, 1, 1, 1)] * 2, [(1, 2, 30)])
    assert solve(network, (restriction,)).flow == pytest.approx(flows)


@pytest.mark.parametrize("name", ["SiouxFalls", "Anaheim"])
def test_wardrops_condition_holds_in_a_city(name):
    network = load_city(shared(f"data/tntp/{name}")).network
    assert_equilibrium(network, solve(network))
    assert_equilibrium(network, solve(network, system_optimum=True), marginal=True)


@pytest.mark.parametrize("gap", [1e-4, 1e-8])
def test_the_origins_flows_add_up_to_the_links(gap):
    subgraph = Subgraph(load_city(shared("data/tntp/Anaheim")).network)
    solver, origins = Solver(subgraph), range(len(subgraph.roads.root))
    for factor in (2, 3, 4, 5):
        solver.solve(gap=gap, demand_factor=factor)
        by_origin = sum(map(solver.origin_flows, origins))
        assert by_origin == pytest.approx(solver._traffic.flow, abs=1e-6)


def test_the_independent_check_can_fail():
    network = grid(1, load=3)
    with pytest.raises(AssertionError):
        assert_equilibrium(network, solve(network, system_optimum=True))


@pytest.mark.parametrize("system_optimum", [False, True])
@pytest.mark.parametrize("seed", range(30))
def test_a_chain_of_warm_starts_equals_cold_starts(seed, system_optimum):
    rng = np.random.default_rng(seed)
    network = awkward_network(rng)
    subgraph, start = Subgraph(network), None
    solvers = [Solver(subgraph), Solver(subgraph)]
    for turn in range(6):
        restrictions, factor = random_restrictions(rng, network), rng.choice([0.5, 1, 1, 1.4])
        options = {"demand_factor": factor, "system_optimum": system_optimum, "may_strand": True}
        warm = solvers[turn % 2].solve(restrictions, gap=GAP, start=start, **options)
        start = solvers[turn % 2].snapshot()
        cold = solve(network, restrictions, **options)
        for solution in (warm, cold):
            assert_equilibrium(
                network, solution, restrictions, factor=factor, marginal=system_optimum
            )
        assert warm.total_cost == pytest.approx(cold.total_cost, rel=1e-6)


@pytest.mark.parametrize("seed", range(10))
def test_the_order_of_links_and_the_numbers_of_nodes_do_not_matter(seed):
    rng = np.random.default_rng(seed)
    links, demand, centroids = awkward_tables(rng)
    number = rng.permutation(100).tolist()

    def disguised(rows):
        shuffled = (rows[row] for row in rng.permutation(len(rows)))
        return [(number[tail], number[head], *rest) for tail, head, *rest in shuffled]

    plain = solve(make_network(links, demand, centroids=centroids))
    other = solve(
        make_network(disguised(links), disguised(demand), centroids=[number[c] for c in centroids])
    )
    assert other.beckmann == pytest.approx(plain.beckmann, rel=1e-9)
    assert other.total_cost == pytest.approx(plain.total_cost, rel=1e-6)


def test_tolls_and_lengths_steer_trips():
    network = make_network([(1, 2, 10, 1, 1, 1)] * 2, [(1, 2, 30)])
    links = replace(network.links, toll=np.array([4.0, 0]), length=np.array([0, 10.0]))
    priced = replace(network, links=links, toll_factor=0.5, distance_factor=0.1)
    assert solve(priced).flow == pytest.approx([10, 20])


def test_trip_costs_are_those_of_the_shortest_routes():
    network = awkward_network(np.random.default_rng(3))
    solver = Solver(Subgraph(network))
    costs = link_costs(network, solver.solve(gap=GAP).flow)
    assert solver.trip_costs() == pytest.approx(shortest_trips(network, costs))


def test_trips_are_stranded_only_on_request():
    network = make_network([(1, 2, 10, 1), (2, 3, 10, 1)], [(1, 2, 5), (1, 3, 7)])
    with pytest.raises(StrandedError):
        solve(network, (Restriction(1),))
    assert solve(network, (Restriction(1),), may_strand=True).stranded_trips == 7


def test_a_gap_out_of_reach_is_an_error():
    # Rounding can make one network's gap exactly 0, but hardly that of several.
    solvers = [Solver(Subgraph(grid(seed, pairs=12, load=2))) for seed in range(20)]
    with pytest.raises(ConvergenceError, match="short of the 1e-30 asked for"):
        [solver.solve(gap=1e-30) for solver in solvers]


def test_harsh_networks_reach_the_gap():
    for seed in range(80):
        rng = np.random.default_rng(seed)
        network = harsh_network(rng)
        restrictions, factor = random_restrictions(rng, network), float(rng.choice([1, 5, 20]))
        solver = Solver(Subgraph(network))
        solution = solver.solve(restrictions, gap=1e-8, demand_factor=factor, may_strand=True)
        costs = link_costs(network, solution.flow, restrictions)
        cheapest, is_open = shortest_trips(network, costs), np.isfinite(costs)
        least = factor * network.demand.trips @ np.where(np.isfinite(cheapest), cheapest, 0)
        assert solution.flow[is_open] @ costs[is_open] == pytest.approx(least, rel=1.01e-8), seed
