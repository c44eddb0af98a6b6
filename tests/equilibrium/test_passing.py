"""Trips that pass closures, on random networks with classes and turns."""

from dataclasses import replace

import numpy as np
import pytest

from roadmaint.equilibrium.passing import Closures
from roadmaint.equilibrium.solver import Solver
from roadmaint.equilibrium.subgraph import Subgraph
from roadmaint.model.works import Restriction, combine
from support.agency import cheapest_trips, random_bans, times, with_agency
from support.networks import grid


def random_stage(rng, network):
    """What slows links, and closures enough to cut trips off more often than not."""
    bans = random_bans(rng, network)
    shut = [Restriction(link) for link in rng.choice(len(network.links), 12).tolist()]
    slowing = tuple(replace(r, closed_to=(), banned_turns=()) for r in bans if r.capacity_factor)
    return slowing, Closures(combine([*bans, *shut[:8]]), combine(shut[8:]))


@pytest.mark.parametrize("seed", range(40))
def test_only_cut_off_trips_pass_and_every_trip_is_in_equilibrium(seed):
    rng = np.random.default_rng(seed)
    network = with_agency(rng, grid(seed, side=4, pairs=40, load=0.3))
    routed = np.isfinite(cheapest_trips(network, network.links.free_flow_time))
    network = replace(network, demand=network.demand.only(routed))
    stages = [random_stage(rng, network) for _ in range(4)]
    subgraph = Subgraph(network, [each for _, closures in stages for each in closures.held])
    solver, start, trips = Solver(subgraph), None, network.demand.trips
    for slowing, closures in stages:
        solution = solver.solve(slowing, gap=1e-11, start=start, passable=closures)
        start, prices = solver.snapshot(), solver.trip_costs()
        cost = times(network, solution.flow, slowing)
        lawful = cheapest_trips(network, cost, [*closures.held, *closures.movable])
        cut_off = np.isinf(lawful)
        assert solution.stranded_trips == pytest.approx(trips[cut_off].sum())
        assert prices[~cut_off] == pytest.approx(lawful[~cut_off])
        assert np.isfinite(prices).all()

        # A trip that needs to pass only held works' closures passes no movable work's.
        past_held = cheapest_trips(network, cost, closures.movable)
        spared = np.isfinite(past_held)
        assert (prices[spared] >= past_held[spared] - 1e-7).all()

        flow, edge_cost = solver.by_edge()
        assert flow @ edge_cost == pytest.approx(network.load @ prices, rel=1e-8)

        # Neither the start, nor the works that are not in the stage, make any difference.
        cold = Solver(Subgraph(network, closures.held)).solve(slowing, gap=1e-11, passable=closures)
        assert solution.total_cost == pytest.approx(cold.total_cost, rel=1e-5)
