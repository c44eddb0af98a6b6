"""Without a penalty, trips that are cut off stay on the roads, and so are no gain."""

import math
from dataclasses import replace

import numpy as np
import pytest

from roadmaint.costing.equilibria import EquilibriumCosts
from roadmaint.costing.set_cache import set_digest
from roadmaint.costing.stage_solver import Settings, StageSolver
from roadmaint.costing.threads import Threads
from roadmaint.deadline import Deadline
from roadmaint.equilibrium.solver import Solver
from roadmaint.equilibrium.subgraph import Subgraph
from roadmaint.model.network import Demand, VehicleClass, Week
from roadmaint.model.sets import USUAL, Traffic
from roadmaint.model.works import Restriction, Work, combine
from support.closes import town_with_closes
from support.networks import make_network, work

# The main road and a detour lead from 1 to 2, and a lane leads on to 3.
MAIN, DETOUR, LANE = range(3)
JAM = make_network(
    [(1, 2, 1500, 10), (1, 2, 800, 25), (2, 3, 1000, 5)], [(1, 2, 1000), (1, 3, 700)]
)
BURST = work("burst", LANE)


def costs_of(network, works, *, held=0b1, threads=1, penalty=None, repeatable=False, **more):
    solver = StageSolver(network, works, Settings(1e-12, penalty, repeatable))
    return EquilibriumCosts(solver, workers=Threads(solver, threads), held=held, **more)


def delay(costs, works, traffic=USUAL):
    costs.cost([(0, traffic), (works, traffic)])
    return costs.known[works, traffic] - costs.known[0, traffic]


def solved(network, restrictions=(), **options):
    """By a solver that knows nothing of passing closures."""
    restrictions = combine(restrictions)
    return Solver(Subgraph(network, restrictions)).solve(restrictions, gap=1e-12, **options)


def fixed_times(links, demand, **options):
    """Links are (from, to, time), and have no congestion."""
    return make_network([(a, b, 1, time, 0, 1) for a, b, time in links], demand, **options)


def with_trucks(network):
    """A quarter as many trucks as cars."""
    cars = network.demand
    ends = np.tile(cars.origin, 2), np.tile(cars.destination, 2)
    vehicle = np.repeat(np.arange(2, dtype=np.int32), len(cars))
    demand = Demand(*ends, np.concatenate([cars.trips, cars.trips / 4]), vehicle)
    return replace(network, demand=demand, classes=(VehicleClass("car"), VehicleClass("truck", 2)))


class Cache:
    def __init__(self):
        self.sets, self.felt = {}, {}
        self.keep_costs, self.keep_effects = self.sets.update, self.felt.update

    def costs(self):
        return self.sets

    def effects(self, digests):
        return {digest: self.felt[digest] for digest in digests if digest in self.felt}


@pytest.mark.parametrize(
    "other",
    [
        work("narrowing", MAIN, capacity_factor=0.6),
        work("closure", MAIN),
        work("signals in the closed lane", LANE, capacity_factor=0.5, extra_time=2),
    ],
    ids=lambda other: other.id,
)
@pytest.mark.parametrize("held", [0b01, 0b11])
def test_a_work_has_the_same_delay_beside_a_burst_as_alone(other, held):
    costs = costs_of(JAM, [BURST, other], held=held)
    assert delay(costs, 0b01) == pytest.approx(0, abs=1e-6)
    assert delay(costs, 0b11) == pytest.approx(delay(costs, 0b10))
    assert delay(costs, 0b10) > 1000
    assert costs.stranded == {(0b01, USUAL): 700, (0b11, USUAL): 700}


def test_other_trips_do_not_follow_them_through():
    # From 1 to 3, the closed street through 2 takes 2, and the road round it 10.
    town = fixed_times([(1, 2, 1), (2, 3, 1), (1, 3, 10)], [(1, 2, 5), (1, 3, 7)])
    for closed in ([0], [0, 1]):
        assert delay(costs_of(town, [work("burst", *closed)]), 1) == pytest.approx(7 * 8)


@pytest.mark.parametrize("works", [[work("both", 0, 1, 2)], [work("a", 0), work("b", 1, 2)]])
def test_they_go_round_a_held_closure_that_has_a_detour(works):
    # Out of the close at 1, and then along the closed road through 3, or round it.
    town = fixed_times([(1, 2, 1), (2, 3, 1), (3, 4, 1), (2, 4, 10)], [(1, 4, 5)])
    everything = 2 ** len(works) - 1
    assert delay(costs_of(town, works, held=everything), everything) == pytest.approx(5 * 8)


def test_a_street_is_one_closure_however_many_links_it_has():
    # 5 is one slow link from 1, or three quick ones. 9 is a zone on the quick street.
    links = [(1, 5, 10), (1, 2, 1), (2, 3, 1), (3, 5, 1), (2, 9, 1), (9, 2, 1)]
    town = fixed_times(links, [(1, 5, 4), (1, 9, 1), (9, 5, 2)])
    costs = costs_of(town, [work("flood", 0, 1, 2, 3)])
    assert delay(costs, 1) == pytest.approx(0)
    assert costs.stranded == {(1, USUAL): 7}


def test_they_pass_a_held_closure_before_a_movable_one():
    costs = costs_of(JAM, [work("flood", MAIN, DETOUR), work("movable", MAIN)])
    assert delay(costs, 0b01) == pytest.approx(0, abs=1e-6)
    assert delay(costs, 0b11) == pytest.approx(delay(costs, 0b10))


def test_a_set_that_is_not_allowed_is_costed_alike():
    costs = costs_of(JAM, [work("held", DETOUR), work("movable", MAIN)])
    assert costs.obstacle(0b11)
    costs.cost_remaining_trips([(0b11, USUAL)])
    assert delay(costs, 0b11) == pytest.approx(delay(costs, 0b10))
    assert costs.stranded == {(0b11, USUAL): 1700}
    assert costs.obstacle(0b11)

    none_held = costs_of(JAM, [BURST], held=0)
    none_held.cost_remaining_trips([(1, USUAL)])
    assert delay(none_held, 1) == pytest.approx(0, abs=1e-6)


def test_a_banned_turn_is_passed_only_by_those_who_have_no_other_route():
    links = [(1, 2, 1), (2, 3, 1), (3, 4, 1), (1, 4, 10)]
    town = fixed_times(links, [(1, 3, 5), (1, 4, 7)])
    costs = costs_of(town, [Work("ban", (Restriction(0, 1.0, banned_turns=(1,)),))])
    assert delay(costs, 1) == pytest.approx(7 * 7)
    assert costs.stranded == {(1, USUAL): 5}


def test_a_class_that_is_cut_off_keeps_its_own_cost_and_worth():
    network, narrowing = with_trucks(JAM), work("A", MAIN, capacity_factor=0.6)
    weight_limit = Work("limit", (Restriction(LANE, 0.5, closed_to=("truck",)),))
    costs = costs_of(network, [weight_limit, narrowing], worth=np.array([1.0, 3.0]))
    costs.cost([key := (0b11, Traffic(0.8))])
    reopened = [Restriction(LANE, 0.5), *narrowing.restrictions]
    cars, trucks, *_ = solved(network, reopened, demand_factor=0.8).by_class
    assert costs.split(key) == pytest.approx([cars, trucks])
    assert costs.known[key] == pytest.approx(cars + 3 * trucks)
    assert costs.stranded == {key: pytest.approx(0.8 * 700 / 4)}


def test_each_periods_matrix_has_its_own_cut_off_trips():
    evening = JAM.demand.only(np.array([True, False]))
    network = replace(JAM, week=Week(matrices=(("pm", evening), ("am", JAM.demand))))
    costs = costs_of(network, [BURST, work("A", MAIN, capacity_factor=0.6)])
    for traffic in (Traffic(matrix=1), Traffic(0.5, matrix=2)):
        assert delay(costs, 0b11, traffic) == pytest.approx(delay(costs, 0b10, traffic))
    assert costs.stranded == {(0b11, Traffic(0.5, matrix=2)): 350}


def test_effects_hold_their_traffic_and_their_delay():
    costs = costs_of(JAM, [BURST, work("A", MAIN, capacity_factor=0.6)])
    felt = costs.effects([(0b01, USUAL), (0b10, USUAL), (0b11, USUAL)])
    assert felt[0b01, USUAL].links == felt[0b01, USUAL].origins == ()
    assert felt[0b11, USUAL].trips == (1000, 700)
    for beside, alone in zip(felt[0b11, USUAL], felt[0b10, USUAL], strict=True):
        assert beside == pytest.approx(alone)


def test_a_floor_counts_them_too():
    costs, key = costs_of(JAM, [BURST]), (1, USUAL)
    floor = costs.floors([key], deadline=Deadline())[key]
    assert floor == pytest.approx(solved(JAM, system_optimum=True).total_cost, rel=1e-5)
    assert delay(costs, 1) == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("order", [1, -1])
def test_no_run_takes_another_kind_of_cost_from_the_cache(order):
    cache, key = Cache(), (1, USUAL)
    without_them = solved(JAM, BURST.restrictions, may_strand=True).total_cost
    runs = [
        ({}, solved(JAM).total_cost),
        ({"held": 0}, math.inf),
        ({"penalty": 0}, without_them),
        ({"penalty": 100}, without_them + 700 * 100),
    ]
    for options, expected in runs[::order] * 2:
        costs = costs_of(JAM, [BURST], set_cache=cache, **options)
        costs.cost([key])
        assert costs.known[key] == pytest.approx(expected)
        assert bool(costs.effects([key])[key].links) == ("penalty" in options)
        costs.save()
    # This is the name under which earlier releases keep the set, and look for it.
    plain = set_digest(BURST.restrictions, 1.0, system_optimum=False)
    assert cache.sets[plain].total_cost == pytest.approx(without_them)
    assert not {plain, f"{plain}@None"} & cache.felt.keys()
    again = costs_of(JAM, [BURST], set_cache=cache)
    assert (again.unsolved([key]), again.stranded) == ([], {key: 700})


def test_the_cache_tells_which_closure_was_held():
    cache, works = Cache(), [work("main", MAIN), work("detour", DETOUR)]
    for held, passed in ((0b01, MAIN), (0b10, DETOUR)):
        costs = costs_of(JAM, works, held=held, set_cache=cache)
        costs.cost_remaining_trips([(0b11, USUAL)])
        costs.save()
        shut = [Restriction(MAIN + DETOUR - passed)]
        assert costs.known[0b11, USUAL] == pytest.approx(solved(JAM, shut).total_cost)
    assert len([digest for digest in cache.sets if digest.startswith("passing")]) == 2


@pytest.mark.parametrize("seed", range(24))
def test_bursts_in_closes_change_no_other_works_delay(seed):
    # Every sixth town has more origins than fit in one word of bits.
    size = {"side": 9, "pairs": 300} if seed % 6 == 5 else {}
    network, bursts, others = town_with_closes(seed, **size)
    if seed % 2:
        network = with_trucks(network)
        others.append(Work("limit", (Restriction(0, 1.0, closed_to=("truck",)),)))
    works = [*bursts, *others]
    held = 0b111 if seed % 5 else 0b1111
    costs = costs_of(network, works, held=held, threads=1 + seed % 3, repeatable=seed % 4 == 0)
    keys = [(chosen, Traffic(f)) for chosen in range(2 ** len(works)) for f in (1.0, 0.7)]
    keys = [key for key in keys if not costs.obstacle(key[0] & ~0b111)]
    costs.cost(keys)
    for chosen, traffic in keys:
        reopened = [r for at, w in enumerate(others, 3) if chosen >> at & 1 for r in w.restrictions]
        expected = solved(network, reopened, demand_factor=traffic.factor)
        assert costs.known[chosen, traffic] == pytest.approx(expected.total_cost, rel=1e-6)
        assert ((chosen, traffic) in costs.stranded) == bool(chosen & 0b111)
