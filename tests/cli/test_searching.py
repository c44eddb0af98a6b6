"""What a search says of itself."""

import pytest

import roadmaint
from support.commands import document, printed, refusal, write
from support.networks import grid

SEARCH = ("plan", "-V", 3, "--method", "search")


@pytest.fixture
def city(no_networks, tmp_path):
    network = grid(3, side=5, pairs=30, load=0.4)
    links, demand = network.links, network.demand
    roads = zip(links.tail, links.head, links.capacity, links.free_flow_time, strict=True)
    trips = zip(demand.origin, demand.destination, demand.trips, strict=True)
    for name, heading, rows in (
        ("links", "from_node,to_node,capacity,free_flow_time", roads),
        ("demand", "origin,destination,trips", trips),
        (
            "works",
            "work_id,from_node,to_node,capacity_factor",
            [(f"W{n}", links.tail[n * 5], links.head[n * 5], 0.4) for n in range(14)],
        ),
    ):
        write(tmp_path / f"{name}.csv", heading, *(",".join(map(str, row)) for row in rows))
    roadmaint.load(tmp_path, name="grid")


def test_a_search_stops_by_itself_near_the_optimum_and_shows_tight_delays(city):
    found = document(*SEARCH, "--name", "found")
    assert (found["status"], found["relative_gap"]) == ("feasible", 1e-8)
    assert found["stopped"] in ("good-enough", "no-gain")
    text = " ".join(printed("show", "found").split())
    assert "estimated, not proved" in text
    assert "No schedule is below" not in text
    pairs = "MATCH (:Impact)-[i:INTERACTS]->() RETURN count(i) AS n"
    assert roadmaint.query(pairs)[0]["n"] > 0
    best = document("plan", "-V", 3, "--method", "stage-graph")
    assert (best["status"], best["estimated_bound"], best["stopped"]) == ("optimal", None, None)
    assert 0.9 < found["estimated_bound"] / best["total_delay"] <= 1.001
    assert found["estimated_gap"] == pytest.approx(
        1 - found["estimated_bound"] / found["total_delay"]
    )


def test_counted_equilibria_give_one_answer_on_any_threads(city):
    one, two = (
        document(*SEARCH, "--max-equilibria", 120, "--seed", 5, "--workers", count)
        for count in (1, 2)
    )
    assert one["stopped"] == "max-equilibria"
    for key in ("starts", "total_delay", "estimated_bound"):
        assert one[key] == two[key]
    assert "one of them" in refusal(*SEARCH, "--max-equilibria", 9, "--time-limit", 9)


def test_a_jam_is_named(no_networks, tmp_path):
    write(
        tmp_path / "links.csv",
        "from_node,to_node,capacity,free_flow_time",
        *("1,2,2000,5", "1,3,200,5", "3,2,2000,5"),
    )
    write(tmp_path / "demand.csv", "origin,destination,trips", "1,2,1500")
    write(tmp_path / "works.csv", "work_id,from_node,to_node", "bridge,1,2")
    roadmaint.load(tmp_path)
    (warning,) = document("plan", "-V", 1)["warnings"]
    assert all(word in warning for word in ("bridge", "1 → 3", "Static assignment"))
