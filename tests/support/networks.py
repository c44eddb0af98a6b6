"""Small networks built in memory."""

import numpy as np

from roadmaint.model.network import Demand, Links, Network, Nodes
from roadmaint.model.works import Restriction, Work


def make_network(links, demand, *, centroids=()):
    """Links are (from, to, capacity, free-flow time[, b, power]); demand is (from, to, trips)."""
    ids = sorted({node for row in [*links, *demand] for node in row[:2]})
    index = {node: position for position, node in enumerate(ids)}
    rows = [(*row, 0.15, 4)[:6] for row in links]

    def nodes(table, column):
        return np.array([index[row[column]] for row in table], dtype=np.int32)

    def numbers(table, column):
        return np.array([row[column] for row in table], dtype=np.float64)

    unknown = np.full(len(ids), np.nan)
    return Network(
        Nodes(tuple(map(str, ids)), np.array([n not in centroids for n in ids]), unknown, unknown),
        Links(
            tuple(str(number) for number in range(1, len(rows) + 1)),
            nodes(rows, 0),
            nodes(rows, 1),
            *(numbers(rows, column) for column in (2, 3, 4, 5)),
            length=np.zeros(len(rows)),
            toll=np.zeros(len(rows)),
            lanes=np.full(len(rows), np.nan),
            names=("",) * len(rows),
            geometry=((),) * len(rows),
        ),
        Demand(nodes(demand, 0), nodes(demand, 1), numbers(demand, 2)),
    )


def braess():
    """The textbook paradox: 552 open, and 498 with the link at position 3 closed."""
    return make_network(
        [
            (1, 3, 1, 1e-8, 1e9, 1),
            (1, 4, 1, 50, 0.02, 1),
            (3, 2, 1, 50, 0.02, 1),
            (3, 4, 1, 10, 0.1, 1),
            (4, 2, 1, 1e-8, 1e9, 1),
        ],
        [(1, 2, 6)],
    )


def grid(seed, *, side=3, pairs=6, load=1.0):
    """A two-way grid with random roads and demand."""
    rng = np.random.default_rng(seed)
    links = []
    for node in range(side * side):
        for other in (node + 1 if (node + 1) % side else None, node + side):
            if other is not None and other < side * side:
                links.append((node, other, rng.uniform(50, 150), rng.uniform(1, 10)))
                links.append((other, node, rng.uniform(50, 150), rng.uniform(1, 10)))
    ends = {tuple(rng.choice(side * side, 2, replace=False).tolist()) for _ in range(pairs)}
    return make_network(links, [(*pair, load * rng.uniform(20, 150)) for pair in sorted(ends)])


def work(name, *links, capacity_factor=0.0, extra_time=0.0, **rules):
    return Work(name, tuple(Restriction(a, capacity_factor, extra_time) for a in links), **rules)
