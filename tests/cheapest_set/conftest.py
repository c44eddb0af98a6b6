import math
from itertools import combinations

import numpy as np
import pytest

from roadmaint.equilibrium.solver import Solver
from roadmaint.equilibrium.subgraph import Subgraph
from roadmaint.model.sets import set_of
from roadmaint.model.works import Restriction, Work, combine


@pytest.fixture
def brute_force():
    """Every allowed set's cost, each from a cold start."""

    def costs(network, works, size, penalty=None):
        solver, found = Solver(Subgraph(network)), {}
        for chosen in combinations(range(len(works)), size):
            restrictions = combine(r for work in chosen for r in works[work].restrictions)
            solved = solver.solve(restrictions, gap=1e-10, may_strand=True)
            price = math.inf if penalty is None else penalty
            cost = solved.total_cost + (solved.stranded_trips and price * solved.stranded_trips)
            if cost < math.inf:
                found[set_of(chosen)] = cost
        return found

    return costs


@pytest.fixture
def random_works():
    """Closures, narrowings and added time, on one or two links that other works may share."""

    def draw(seed, links, count):
        rng = np.random.default_rng(seed)
        kinds = [(0.0, 0.0), (0.0, 0.0), (0.5, 0.0), (0.7, 2.0), (1.0, 5.0)]

        def restrictions():
            chosen = rng.choice(links, rng.integers(1, 3), replace=False).tolist()
            return tuple(Restriction(link, *kinds[rng.integers(len(kinds))]) for link in chosen)

        return [Work(f"w{number}", restrictions()) for number in range(count)]

    return draw
