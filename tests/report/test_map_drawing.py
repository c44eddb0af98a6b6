import numpy as np
import pytest

from roadmaint.model.streets import Streets
from roadmaint.report.map_drawing import drawing


def lattice(side, place):
    nodes = [[n, *place(n % side, n // side), True] for n in range(side * side)]
    pairs = [(n, n + 1) for n in range(side * side) if (n + 1) % side]
    pairs += [(n, n + side) for n in range(side * (side - 1))]
    pairs += [(b, a) for a, b in pairs]
    links = [[number, None, a, b, 1.0, 5.0, None] for number, (a, b) in enumerate(pairs)]
    return Streets.of({"nodes": nodes, "links": links})


def lengths(drawn):
    lines = np.array(drawn["roads"], dtype=float)[:, 2:]
    return np.hypot(*(lines[:, 2:] - lines[:, :2]).T)


@pytest.mark.parametrize("side", [2, 6, 30])
def test_a_network_without_coordinates_is_laid_out_flat(side):
    drawn = drawing(lattice(side, lambda x, y: (None, None)), {0})
    assert drawn["laid_out"]
    assert len(drawn["roads"]) == 2 * side * (side - 1)
    assert 0.4 < np.median(lengths(drawn)) * (side - 1) / 100_000 < 1.2
    assert lengths(drawn).min() > 0


def test_degrees_of_longitude_shrink_with_latitude():
    streets = lattice(3, lambda x, y: (10.001 + x / 100, 60.001 + y / 100))
    assert streets.in_degrees
    found = lengths(drawn := drawing(streets, set()))
    assert found.max() * drawn["metres"] == pytest.approx(1112, rel=0.01)
    assert found.min() / found.max() == pytest.approx(0.5, abs=0.01)


def test_a_node_without_coordinates_lies_beside_a_neighbour():
    streets = lattice(3, lambda x, y: (None, None) if x == y == 0 else (500.0 * x, 500.0 * y))
    drawn = drawing(streets, set())
    assert not drawn["laid_out"]
    assert drawn["places"][0][1:] in ([50_000, 0], [0, 50_000])
    assert streets.shape(0) == []
