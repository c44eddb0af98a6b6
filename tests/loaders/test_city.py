import numpy as np
import pytest

from roadmaint.errors import InputError
from roadmaint.loaders import load_city

HEADER = "from_node,to_node,capacity,free_flow_time\n"
TRIPS = "origin,destination,trips\n"
CHAIN = HEADER + "1,2,9,1\n2,1,9,1\n2,3,9,1\n"


def test_a_folder_gives_links_demand_and_defaults(load):
    city = load()
    links, demand = city.network.links, city.network.demand
    assert city.network.nodes.ids == ("1", "2", "3")
    assert links.ids == tuple("abcde")
    assert (links.tail.tolist(), links.head.tolist()) == ([0, 1, 1, 1, 0], [1, 0, 2, 2, 2])
    assert links.free_flow_time.tolist() == [7.5, 7.5, 8, 9, 20]
    assert (set(links.b), set(links.power)) == ({0.15}, {4})
    assert list(zip(demand.origin, demand.destination, demand.trips, strict=True)) == [
        (0, 2, 400),
        (1, 0, 50),
    ]
    assert [file.name for file in city.files] == ["links.csv", "demand.csv"]
    for flag in ("--default-b", "--default-power", "--time-unit", "--centroids"):
        assert flag in " ".join(city.assumptions)
    assert city.warnings == ()


def test_options_reach_the_network(load):
    network = load(
        links="from,to,capacity,fft,length,toll,b\n1,3,9,1,10,2,\n2,1,9,1,20,0,0.3\n",
        toll_factor=3,
        distance_factor=0.5,
        demand_factor=2,
        default_b=1,
        default_power=2,
        time_unit="hours",
    ).network
    assert network.links.ids == ("1", "2")
    assert network.fixed_cost.tolist() == [11, 10]
    assert network.demand.trips.tolist() == [800, 100]
    assert (network.links.b.tolist(), network.links.power.tolist()) == ([1, 0.3], [2, 2])
    assert network.time_unit == "hours"


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({"links": CHAIN + "3,2,-5,1"}, "links.csv, line 5: capacity '-5' is negative"),
        ({"links": CHAIN + "3,2,nan,1"}, "line 5: capacity 'nan' is not a finite number"),
        ({"links": CHAIN + "3,2,1e999,1"}, "line 5: capacity '1e999' is not a finite number"),
        ({"links": CHAIN + "3,,5,1"}, "line 5: to_node is blank"),
        ({"links": CHAIN + "3,2,0,1"}, "--zero-capacity"),
        ({"links": CHAIN + "3,2,5,"}, "--missing-time"),
        ({"links": "id," + HEADER + "a,1,2,9,1\na,2,3,9,1"}, "3: link_id 'a' is already on line 2"),
        ({"links": "from,to,capacty,fft\n1,2,3,4"}, "did you mean 'capacity'?"),
        ({"links": "from,to,fft\n1,2,4"}, "line 1: no capacity column"),
        ({"links": HEADER}, "has no rows of links"),
        ({"demand": TRIPS + "1,9,5"}, "demand.csv, line 2: unknown node: destination '9'"),
        ({"demand": TRIPS + "1,2,-5"}, "line 2: trips '-5' is negative"),
        ({"demand": TRIPS + "1,2,5\n1,2.0,6"}, "line 3: the pair 1 → 2.0 is already on line 2"),
        ({"demand": TRIPS + "1,1,5"}, "no trips between different nodes"),
        ({"demand": TRIPS + "1,2,5\n3,1,8"}, "line 3: no route for 8 trips in 1 pair: 3 → 1"),
        ({"links": CHAIN, "centroids": "2"}, "may pass through a centroid (--centroids)"),
        ({"nodes": "node,x,y\n1,0,0\n1,2,2"}, "nodes.csv, line 3: node '1' is already on line 2"),
        ({"centroids": "7-9"}, "--centroids: '7-9' names no node"),
        ({"toll_factor": float("nan")}, "--toll-factor"),
        ({"demand_factor": 0}, "--demand-factor"),
        ({"time_unit": "days"}, "--time-unit"),
        ({"encoding": "base64"}, "--encoding"),
    ],
)
def test_bad_input_is_refused_with_its_cause(refusal, given, expected):
    assert expected in refusal(**given)


def test_one_fault_on_every_row_hides_no_other(refusal):
    message = refusal(links=HEADER + "1,2,-1,1\n" * 100 + "1,2,1,soon\n")
    assert "line 102: free_flow_time 'soon' is not a number" in message
    assert "95 more errors" in message


def test_trips_within_a_zone_and_empty_pairs_are_left_out(load):
    city = load(demand=TRIPS + "1,1,30\n1,2,5\n3,1,0\n8,9,0\n")
    assert city.network.demand.trips.tolist() == [5]
    assert any(text.startswith("30 trips stay within") for text in city.assumptions)


def test_repeated_pairs_can_be_added_up(load):
    city = load(demand=TRIPS + "1,2,5\n1,3,1\n1,2,6", sum_duplicates=True)
    assert city.network.demand.trips.tolist() == [11, 1]


def test_a_link_without_capacity_is_closed_or_unlimited(load):
    links = HEADER + "3,2,0,\n1,3,9,1\n2,1,9,1\n"
    assert load(links=links, zero_capacity="closed").network.links.ids == ("2", "3")
    kept = load(links=links, zero_capacity="unlimited", missing_time=2).network.links
    assert (kept.b.tolist(), kept.free_flow_time.tolist()) == ([0, 0.15, 0.15], [2, 1, 1])


@pytest.mark.parametrize(
    ("centroids", "through"),
    [("none", [1, 1, 1]), ("zones", [0, 1, 0]), ("1-2", [0, 0, 1]), ("2, 3", [1, 0, 0])],
)
def test_centroids(load, centroids, through):
    city = load(demand=TRIPS + "1,3,5", centroids=centroids)
    assert city.network.nodes.through.tolist() == through


def test_where_every_node_is_a_zone_none_is_closed(load):
    assert load(centroids="zones").network.nodes.through.all()


def test_coordinates_follow_ids(load):
    city = load(nodes="id,lat,lon\n3,51,-3.5\n1,52,4\n9,0,0\n")
    np.testing.assert_array_equal(city.network.nodes.x, [4, np.nan, -3.5])
    assert ["'9'" in city.warnings[0], "'2'" in city.warnings[1]] == [True, True]


def test_a_mistyped_optional_column_is_warned_of(load):
    city = load(links="from,to,capacity,fft,powr\n1,3,9,1,2\n2,1,9,1,2\n")
    assert "did you mean 'power'?" in city.warnings[0]


def test_siblings_belong_to_the_chosen_city(tmp_path):
    for name, trips in (("north", 5), ("south", 7)):
        (tmp_path / f"{name}_links.csv").write_text(CHAIN)
        (tmp_path / f"{name}_trips.csv").write_text(f"{TRIPS}1,3,{trips}")
    assert load_city(tmp_path / "south_links.csv").network.demand.trips.tolist() == [7]
    with pytest.raises(InputError, match="several links files"):
        load_city(tmp_path)
    (tmp_path / "south_trips.csv").unlink()
    with pytest.raises(InputError, match="--demand"):
        load_city(tmp_path / "south_links.csv")


def test_missing_files_are_named(load, tmp_path):
    with pytest.raises(InputError, match="nowhere: no such file or folder"):
        load_city(tmp_path / "nowhere")
    with pytest.raises(InputError, match="no links file"):
        load_city(tmp_path)
    load()
    with pytest.raises(InputError, match=r"gone\.csv: no such file"):
        load_city(tmp_path, works=tmp_path / "gone.csv")
