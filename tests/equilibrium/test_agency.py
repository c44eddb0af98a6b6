"""Classes, turns and other delay functions in the kernel."""

from dataclasses import replace

import numpy as np
import pytest

from roadmaint.equilibrium.solver import Solver
from roadmaint.equilibrium.subgraph import Subgraph
from roadmaint.equilibrium.tracing import users_of
from roadmaint.loaders import LoadOptions, load_city
from roadmaint.model.network import NO_TURNS, Demand, Turns, VehicleClass
from support.agency import assert_wardrop, random_bans, times, with_agency
from support.networks import grid, make_network
from support.shared import shared
from support.traffic import awkward_network


@pytest.mark.parametrize("first", range(0, 120, 30))
def test_random_models_meet_wardrops_condition_from_any_start(first):
    for seed in range(first, first + 30):
        rng = np.random.default_rng(seed)
        plain = awkward_network(rng) if seed % 3 else grid(seed, side=5, pairs=90, load=0.2)
        network = with_agency(rng, plain)
        stages = [(), random_bans(rng, network), random_bans(rng, network)]
        subgraph = Subgraph(network, [each for stage in stages for each in stage])
        solver, start = Solver(subgraph), None
        for stage in stages:
            solution = solver.solve(stage, gap=1e-11, start=start, may_strand=True)
            assert_wardrop(subgraph, solver, solution, stage)
            start = solver.snapshot()


def test_each_function_has_its_integral_and_its_system_optimum():
    for seed in range(15):
        rng = np.random.default_rng(seed)
        network = with_agency(rng, plain := grid(seed))
        links = replace(network.links, barred=None)
        network = replace(network, links=links, classes=(), demand=plain.demand, turns=NO_TURNS)
        solver = Solver(subgraph := Subgraph(network))
        selfish = solver.solve(gap=1e-11)
        area = sum(times(network, selfish.flow * (at + 0.5) / 2000) for at in range(2000)) / 2000
        assert selfish.beckmann == pytest.approx(area @ selfish.flow, rel=1e-6)
        best = solver.solve(gap=1e-11, system_optimum=True)
        assert_wardrop(subgraph, solver, best, marginal=True)
        assert best.total_cost == pytest.approx(best.flow @ times(network, best.flow))


def test_classes_that_route_alike_share_their_origins():
    plain = grid(1, side=5, pairs=60)
    twice = (np.tile(column, 2) for column in list(vars(plain.demand).values())[:3])
    demand = Demand(*twice, np.arange(2, dtype=np.int32).repeat(len(plain.demand)))
    network = replace(plain, demand=demand, classes=(VehicleClass("a"), VehicleClass("b", 2)))
    one, both = Subgraph(plain).roads, Subgraph(network).roads
    assert both.root.tolist() == one.root.tolist()
    assert both.trips == pytest.approx(3 * one.trips)


def test_a_ban_can_make_a_dead_end_the_place_to_turn_round():
    network = make_network(
        [(1, 2, 9, 1, 0), (2, 3, 9, 1, 0), (2, 4, 9, 5, 0), (4, 2, 9, 5, 0)], [(1, 3, 1)]
    )
    links = replace(network.links, b=np.zeros(4))
    network = replace(network, links=links, turns=Turns.of([(0, 1, 0.0, -1)]))
    assert Solver(Subgraph(network)).solve(gap=1e-9).total_cost == 12


def test_a_links_users_are_unique_only_where_they_have_no_other_way():
    roads = [(1, 3, 99, 1), (2, 3, 99, 1), (3, 4, 10, 1), (3, 4, 10, 1)]
    solver = Solver(subgraph := Subgraph(make_network(roads, [(1, 4, 30), (2, 4, 10)])))
    solver.solve(gap=1e-12)
    shares, unique = users_of(subgraph, solver, 0)
    assert (shares.tolist(), unique[0]) == (pytest.approx([1, 0]), True)
    shares, unique = users_of(subgraph, solver, 2)
    assert (shares @ [30, 10], unique.any()) == (pytest.approx(20), False)


def test_lima_with_only_its_listed_turns():
    turns = shared("data/gmns/lima-turns/movement.csv")
    options = LoadOptions(turns=turns, unlisted_turns="banned", length_unit="feet")
    network = load_city(shared("data/gmns/lima"), options=options).network
    solver = Solver(subgraph := Subgraph(network))
    assert_wardrop(subgraph, solver, solver.solve(gap=1e-10))
    rows = (line.split(",") for line in turns.read_text().splitlines())
    listed, ids, flow = {(row[3], row[6]) for row in rows}, network.links.ids, solver.by_edge()[0]
    taken = {(ids[a], ids[b]) for (a, b), edge in subgraph.graph.edges.turns.items() if flow[edge]}
    assert len(network.turns) > 1000
    assert taken
    assert taken <= listed
