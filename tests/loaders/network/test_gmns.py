import pytest

from roadmaint.equilibrium.solver import Solver
from roadmaint.equilibrium.subgraph import Subgraph
from roadmaint.errors import InputError
from roadmaint.loaders import LoadOptions, load_city
from support.shared import shared

HEADER = "link_id,from_node_id,to_node_id,directed,length,free_speed,lanes,capacity"
LINKS = HEADER + "\na,1,2,false,1.5,45,2,900\nb,1,3,,3,60,,800\n"
CONFIG = "long_length,speed\nkilometer,km/h\n"


def total_cost(city):
    return Solver(Subgraph(city.network)).solve((), gap=1e-10).total_cost


def with_column(name, first, second):
    rows = zip(LINKS.splitlines(), (name, first, second), strict=True)
    return "".join(f"{row},{cell}\n" for row, cell in rows)


def test_units_lanes_and_undirected_links(load):
    links = load(links=LINKS, config="long_length,speed\nmile,kph\n").network.links
    assert links.ids == ("a", "b", "a:reverse")
    assert (links.tail.tolist(), links.head.tolist()) == ([0, 0, 1], [1, 2, 0])
    assert links.capacity.tolist() == [1800, 800, 1800]
    assert links.free_flow_time / 1.609344 == pytest.approx([2, 3, 2])


def test_flags_overrule_the_files(load):
    flags = {"capacity_per": "link", "direction": "two-way", "speed_unit": "mps"}
    links = load(links=LINKS, config=CONFIG, time_unit="seconds", **flags).network.links
    assert links.capacity.tolist() == [900, 800, 900, 800]
    assert links.free_flow_time[1] == pytest.approx(50)


def test_vdf_columns_override_where_they_are_filled(load):
    text = with_column("VDF_fftt1,VDF_cap1,vdf_alpha,vdf_beta", ",,,", "7,500,1,2")
    links = load(links=text).network.links
    assert links.free_flow_time[:2] == pytest.approx([2, 7])
    assert links.capacity[:2].tolist() == [1800, 500]
    assert (links.b[:2].tolist(), links.power[:2].tolist()) == ([0.15, 1], [4, 2])


def test_links_closed_to_cars_are_left_out(load):
    text = with_column("allowed_uses", '"bike, auto"', "") + "c,2,3,true,1,,,,walk;bike\n"
    text += "d,3,2,true,1,30,1,900,traffic\n"
    assert load(links=text).network.links.ids == ("a", "b", "a:reverse")
    assert "d" in load(links=text, car_uses="auto,traffic").network.links.ids
    groups = "use_group,uses\ntraffic,private\nprivate,sov\n"
    assert "d" in load(links=text, use_group=groups).network.links.ids


def test_shapes_run_from_tail_to_head(load):
    links = load(
        links=with_column("name,geometry_id,dir_flag,geometry", "Quay,7,-1,", ',,1,"bent"'),
        geometry='geometry_id,geometry\n7,"LINESTRING Z (0 1 9, 2 3 9)"\n',
    ).network.links
    assert links.geometry == ((2, 3, 0, 1), (), (0, 1, 2, 3))
    assert links.names == ("Quay", "", "Quay")


def test_zones_lead_to_their_centroids(load):
    nodes = "node_id,x,y,zone_id,node_type\n1,0,0,3,\n2,0,1,3,centroid\n3,1,1,1,\n"
    files = {"links": LINKS, "nodes": nodes, "demand": "o_zone_id,d_zone_id,volume\n3,1,5"}
    network = load(**files).network
    assert (network.demand.origin.tolist(), network.demand.destination.tolist()) == ([1], [2])
    assert network.nodes.through.tolist() == [True, False, True]
    as_nodes = load(**files, demand_ids="nodes", direction="two-way").network.demand
    assert (as_nodes.origin.tolist(), as_nodes.destination.tolist()) == ([2], [0])


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        (
            {"config": "long_length,speed\nleague,mph"},
            "'league' is no known unit; give --length-unit",
        ),
        ({"config": "long_length,speed\nm,kph"}, "give --length-unit km or miles"),
        ({"length_unit": "km"}, "give --speed-unit"),
        ({"links": LINKS + "c,2,3,true,1,0,1,9"}, "line 4: no time, nor a length and a speed"),
        ({"links": LINKS + "c,2,3,true,1,9,0,9"}, "--zero-capacity"),
        ({"links": LINKS + "a:reverse,2,3,true,1,9,1,9"}, "which is taken"),
        ({"links": with_column("allowed_uses", "bus", "bus")}, "--car-uses"),
        ({"demand_ids": "zones"}, "zone_id"),
        ({"demand": "o,d,trips\n1,1,4\n1,2,4", "within_zone": "refuse"}, "line 2: trips stay"),
        (
            {"nodes": "id,x,y,zone_id\n1,0,0,8\n2,0,1,8\n3,1,1,9", "demand": "o,d,trips\n8,9,1"},
            "no single centroid: '8'",
        ),
    ],
)
def test_what_cannot_be_known_names_its_remedy(refusal, given, expected):
    assert expected in refusal(**{"links": LINKS} | given)


def test_the_implausible_is_warned_of(load):
    nodes = "id,x,y\n1,4.89,52.37\n2,4.91,52.37\n3,4.89,52.345\n"
    assert load(links=LINKS, nodes=nodes, config=CONFIG).warnings == ()
    timed = with_column("vdf_fftt", "2", "3")
    lengths, speeds = load(links=timed, length_unit="feet").warnings
    assert "which suggest km" in lengths
    assert "median free-flow speed is 0.0 km/h" in speeds
    (fast,) = load(links=with_column("vdf_fftt", "2", "0.1")).warnings
    assert "faster than 250 km/h: 'b'" in fast
    (far,) = load(links=timed.replace(",3,60", ",0.03,60")).warnings
    assert "far from the distance between its nodes: 'b'" in far


@pytest.mark.parametrize(
    ("folder", "demand", "centroids", "cost"),
    [
        ("gmns/sioux-falls", None, None, 7_480_225.3),
        ("csv/sioux-falls", None, None, 7_480_225.3),
        ("gmns/sioux-falls", "omx/SiouxFalls.omx", None, 7_480_225.3),
        ("gmns/anaheim", None, None, 1_419_913.9),
        ("csv/anaheim", None, "1-38", 1_419_913.9),
    ],
)
def test_every_format_gives_the_published_cost(folder, demand, centroids, cost):
    city = load_city(
        shared(f"data/{folder}"),
        demand=demand and shared(f"data/{demand}"),
        options=LoadOptions(centroids=centroids),
    )
    assert total_cost(city) == pytest.approx(cost, abs=0.1)


def test_lima_names_the_flag_that_mends_it():
    with pytest.raises(InputError, match="--length-unit feet"):
        load_city(shared("data/gmns/lima"))
    city = load_city(shared("data/gmns/lima"), options=LoadOptions(length_unit="feet"))
    assert all(city.network.links.geometry)
    assert ["read as nodes" in warning for warning in city.warnings] == [True]
    assert 2 < total_cost(city) / city.network.demand.trips.sum() < 30  # minutes a trip


def test_a_work_on_half_an_undirected_link_is_warned_of(load):
    assert "only one direction" in load(links=LINKS, works="link\na").warnings[0]
    assert load(links=LINKS, works="link,both_directions,capacity_factor\na,yes,0.5").warnings == ()


def test_a_days_trips_on_an_hours_capacity_are_warned_of(load):
    assert "--demand-factor" in load(links=LINKS, demand="o,d,trips\n1,3,30000").warnings[0]
