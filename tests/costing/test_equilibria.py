import math

import pytest

from roadmaint.costing.equilibria import EquilibriumCosts
from roadmaint.costing.stage_solver import Settings, StageSolver
from roadmaint.costing.threads import Threads
from roadmaint.deadline import Deadline
from roadmaint.equilibrium.solver import Solver
from roadmaint.model.sets import USUAL, Traffic
from support.networks import braess, grid, make_network, work

CITY = grid(4, side=4, pairs=20)
WORKS = [
    work("A", 0),
    work("B", 12, 13),
    work("C", 20, 21, capacity_factor=0.3),
    work("D", 20, 30, capacity_factor=1, extra_time=4),
    work("E", 35),
]
KEYS = [(works, Traffic(factor)) for works in range(32) for factor in (1.0, 0.7)]
# Trips from 1 to 2 have two roads; those from 2 to 3 have a third.
FORK = make_network(
    [(1, 2, 9, 1, 0, 1), (1, 2, 9, 2, 0, 1), (2, 3, 9, 1, 0, 1)], [(1, 2, 10), (2, 3, 5)]
)
FORK_WORKS = [work("A", 0), work("B", 1), work("C", 2, capacity_factor=0.5)]


def costs_of(network, works, *, threads=1, penalty=None):
    solver = StageSolver(network, works, Settings(1e-10, penalty))
    return EquilibriumCosts(solver, workers=Threads(solver, threads))


@pytest.mark.parametrize("threads", [1, 2, 5])
def test_any_number_of_threads_gives_the_cold_starts_costs(threads):
    costs = costs_of(CITY, WORKS, threads=threads)
    assert costs.cost(KEYS)
    stages = StageSolver(CITY, WORKS, Settings())
    for works, factor in KEYS:
        cold = Solver(stages.subgraphs[0]).solve(
            stages.restrictions(works), gap=1e-12, demand_factor=factor.factor
        )
        assert costs.known[works, factor] == pytest.approx(cold.total_cost, rel=1e-6)


def test_a_set_is_solved_once():
    costs = costs_of(CITY, WORKS)
    costs.cost(KEYS + KEYS)
    costs.cost(KEYS)
    assert len(KEYS) <= costs.ue_solved <= len(KEYS) + 1  # the open network may be solved first


def test_a_deadline_that_has_passed_leaves_sets_uncosted_and_says_so():
    costs = costs_of(CITY, WORKS)
    assert not costs.cost(KEYS, deadline=Deadline(0))
    assert costs.unsolved(KEYS)


def test_a_floor_is_under_its_set_and_every_superset():
    costs = costs_of(CITY, WORKS)
    keys = [(works, USUAL) for works in range(32)]
    costs.cost(keys)
    floors = costs.floors(keys, deadline=Deadline())
    assert len(floors) == len(keys)
    for (subset, _), floor in floors.items():
        assert all(floor <= costs.known[key] for key in keys if key[0] & subset == subset)


def test_a_closure_can_cost_less_than_the_open_network():
    costs = costs_of(braess(), [work("middle", 3)])
    costs.cost([(0, USUAL), (1, USUAL)])
    assert costs.known == pytest.approx({(0, USUAL): 552, (1, USUAL): 498})


def test_a_set_that_cuts_trips_off_is_not_allowed():
    costs = costs_of(FORK, FORK_WORKS)
    costs.cost([(0b001, USUAL), (0b111, USUAL)])
    assert costs.known[0b001, USUAL] == pytest.approx(25)
    assert costs.known[0b111, USUAL] == math.inf
    assert (costs.obstacle(0b111), costs.obstacle(0b101)) == (0b011, 0)


def test_a_penalty_prices_each_lost_trip():
    costs = costs_of(FORK, FORK_WORKS, penalty=100)
    costs.cost([(0b011, Traffic(0.5))])
    assert costs.known[0b011, Traffic(0.5)] == pytest.approx(5 * 100 + 2.5)
    assert costs.stranded == {(0b011, Traffic(0.5)): 5}
    assert not costs.obstacle(0b011)


def test_effects_are_changes_against_the_open_network():
    effects = costs_of(FORK, FORK_WORKS).effects([(0b001, USUAL)])[0b001, USUAL]
    assert dict(zip(effects.links, effects.flow_changes, strict=True)) == pytest.approx(
        {0: -10, 1: 10}
    )
