import math

import pytest

from roadmaint.cheapest_set.methods import by_equilibria
from roadmaint.cheapest_set.ranking import Ranking
from roadmaint.costing.equilibria import EquilibriumCosts
from roadmaint.costing.stage_solver import Settings, StageSolver
from roadmaint.deadline import Deadline
from roadmaint.errors import NoScheduleError
from roadmaint.progress import SILENT
from support.networks import braess, grid, make_network, work

EXACT = ["auto", "enumerate", "so-relaxation"]


def settle(network, works, size, method, *, top=1, penalty=None, seconds=math.inf):
    costs = EquilibriumCosts(StageSolver(network, works, Settings(1e-10, penalty)))
    ranking = Ranking(costs, works, size=size, top=top, deadline=Deadline(seconds), progress=SILENT)
    return ranking, by_equilibria(ranking, method)


@pytest.mark.parametrize("seed", range(12))
def test_the_ranking_equals_brute_force(seed, brute_force, random_works):
    network = grid(seed, load=1 + seed % 3 / 2)
    works = random_works(seed, len(network.links), 12)
    size, top = (3, 4, 2, 3, 1, 10)[seed % 6], (1, 5)[seed % 2]
    penalty = 2.0 if seed % 4 == 3 or size == 10 else None
    truth = brute_force(network, works, size, penalty)
    for method in EXACT:
        ranking, verdict = settle(network, works, size, method, top=top, penalty=penalty)
        found = [cost for cost, _ in ranking.leaders]
        assert verdict.proved
        assert found == pytest.approx(sorted(truth.values())[:top], rel=1e-6), method
        assert found == pytest.approx([truth[chosen] for _, chosen in ranking.leaders], rel=1e-6)


@pytest.mark.parametrize("method", EXACT)
def test_a_dear_work_may_be_in_the_best_set(method):
    """Slowing a road draws traffic to Braess's link, and closing that link more than repays it."""
    works = [work("slow", 1, capacity_factor=1, extra_time=1), work("paradox", 3)]
    works += [work(f"other{n}", 2, capacity_factor=1, extra_time=n) for n in range(2, 22)]
    ranking, _ = settle(braess(), works, 2, method)
    assert ranking.leaders == [(pytest.approx(501), 0b11)]
    assert ranking.cost([0b01])[0b01] > ranking.open_cost > 501


@pytest.mark.parametrize("method", ["auto", "so-relaxation"])
def test_floors_save_equilibria(method):
    network = grid(1, side=4, pairs=60, load=0.1)
    works = [work(str(link), link) for link in range(len(network.links))]
    ranking, verdict = settle(network, works, 3, method)
    assert verdict.proved
    assert ranking.costs.ue_solved + ranking.costs.so_solved < math.comb(len(works), 3) / 10


def test_auto_skips_floors_that_cannot_prune():
    works = [work(str(n), 1, capacity_factor=1, extra_time=n / 100) for n in range(1, 23)]
    ranking, verdict = settle(braess(), works, 2, "auto")
    assert verdict.proved
    assert ranking.costs.so_solved == 1


@pytest.mark.parametrize("method", EXACT)
def test_without_time_there_is_a_true_cost_and_no_proof(method, brute_force, random_works):
    network = grid(0)
    works = random_works(0, len(network.links), 12)
    ranking, verdict = settle(network, works, 3, method, seconds=0)
    [(cost, chosen)] = ranking.leaders
    assert not verdict.proved
    assert cost == pytest.approx(brute_force(network, works, 3)[chosen])


def test_no_allowed_set_is_an_error():
    network = make_network([(1, 2, 10, 1), (1, 2, 10, 2)], [(1, 2, 5)])
    with pytest.raises(NoScheduleError, match="Every set of 2 works"):
        settle(network, [work("a", 0), work("b", 1)], 2, "auto")
