"""A town whose closes can be cut off."""

import numpy as np

from support.networks import grid, make_network, work


def town_with_closes(seed, *, side=4, pairs=14):
    """A grid with three closes, which no route passes through; a burst in each; and two works."""
    rng, city = np.random.default_rng(seed), grid(seed, side=side, pairs=pairs, load=14 / pairs)
    columns = city.links.tail, city.links.head, city.links.capacity, city.links.free_flow_time
    links = list(zip(*columns, strict=True))
    demand = list(zip(city.demand.origin, city.demand.destination, city.demand.trips, strict=True))
    streets, bursts, ends = len(links), [], [101, 103, 105]
    for end in ends:
        mouth, middle = rng.integers(side * side), end - 1
        bursts.append(work(f"burst {end}", *range(len(links), len(links) + rng.integers(1, 5))))
        for tail, head in ((mouth, middle), (middle, mouth), (middle, end), (end, middle)):
            links.append((tail, head, 100, 2))
        for other in (*rng.choice(side * side, 2, replace=False), rng.choice(ends)):
            if other != end:
                demand += [(end, other, rng.uniform(20, 60)), (other, end, rng.uniform(20, 60))]
    others = [
        work("closure", int(rng.integers(streets))),
        work("narrowing", *rng.choice(streets, 3, replace=False).tolist(), capacity_factor=0.3),
    ]
    trips = {(origin, destination): count for origin, destination, count in demand}
    return make_network(links, [(*pair, n) for pair, n in trips.items()]), bursts, others
