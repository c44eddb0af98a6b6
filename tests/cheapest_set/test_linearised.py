import pytest

from roadmaint.cheapest_set.linearised import LinearisedModel
from roadmaint.cheapest_set.paths import all_paths
from roadmaint.deadline import Deadline
from roadmaint.errors import InputError
from support.networks import braess, grid, make_network, work

# Parallel links, three powers, a link that never congests, and a short cut through centroid 5.
TOWN = make_network(
    [
        (1, 2, 60, 4),
        (1, 2, 40, 5, 0.5, 2),
        (2, 4, 80, 3),
        (1, 3, 50, 6, 0.3, 1),
        (3, 4, 60, 4),
        (2, 3, 50, 1, 0.2, 0),
        (1, 5, 90, 1, 0, 4),
        (5, 4, 90, 1, 0, 4),
    ],
    [(1, 4, 90), (2, 4, 30), (5, 4, 10)],
    centroids=[5],
)


def choices(network, works, size, truth, penalty=None):
    """Each set that the model offers, in turn, with its estimate."""
    model = LinearisedModel(
        *(network, works, all_paths(network)),
        size=size,
        segments=15,
        ceiling=max(truth.values()),
        cut_off_penalty=penalty,
    )
    found = {}
    while choice := model.best(Deadline()):
        found[choice.works] = choice.estimate
        model.exclude(choice.works)
    return found


def test_linear_costs_are_exact_and_show_the_paradox(brute_force):
    works = [work(str(link), link) for link in range(5)]
    truth = brute_force(braess(), works, 1)
    found = choices(braess(), works, 1, truth)
    assert found == pytest.approx(truth, rel=1e-4)
    assert next(iter(found.items())) == (1 << 3, pytest.approx(498, rel=1e-4))


@pytest.mark.parametrize("seed", range(4))
def test_the_model_prices_just_the_allowed_sets(seed, brute_force, random_works):
    works, penalty = random_works(seed, 6, 4), (None, 3.0)[seed % 2]
    truth = brute_force(TOWN, works, 2, penalty)
    assert choices(TOWN, works, 2, truth, penalty) == pytest.approx(truth, rel=0.02)


@pytest.mark.parametrize("penalty", [None, 1.0])
def test_works_on_one_link_and_trips_cut_off(penalty, brute_force):
    works = [
        work("a", 2, capacity_factor=0.5, extra_time=1),
        work("b", 2, capacity_factor=0.8, extra_time=3),
        work("c", 2),
        work("d", 4),
    ]
    truth = brute_force(TOWN, works, 2, penalty)
    assert (0b1100 in truth) == (penalty is not None)
    assert choices(TOWN, works, 2, truth, penalty) == pytest.approx(truth, rel=0.02)


def test_paths_tell_parallel_links_apart_and_avoid_centroids():
    assert sorted(all_paths(TOWN)[0]) == [(0, 2), (0, 5, 4), (1, 2), (1, 5, 4), (3, 4)]


def test_too_many_paths_are_refused():
    with pytest.raises(InputError, match="at most 500 paths"):
        all_paths(grid(0, side=9))
