"""Networks as other tools write them."""

import json

import h5py
import openpyxl
import pytest

from roadmaint.errors import InputError
from roadmaint.loaders import LoadOptions, load_city, load_works
from support.commands import write
from support.shared import shared

GMNS = "link_id,from_node_id,to_node_id,directed,length,free_speed,lanes,capacity"
NODES = "node_id,x,y\n1,10.1234,50.1\n2,10.1234,50.101\n3,10.1234,50.102"  # 111 m apart
TRIP = "origin,destination,trips\n1,2,5"


def ends(city):
    links, ids = city.network.links, city.network.nodes.ids
    return [ids[a] + ids[b] for a, b in zip(links.tail, links.head, strict=True)]


@pytest.mark.parametrize(("length", "minutes"), [(112, 0.224), (367, 0.139), (0.112, 0.224)])
def test_the_coordinates_show_the_unit_of_length(load, length, minutes):
    city = load(links=f"{GMNS}\n1,1,2,1,{length},30,1,900", nodes=NODES, demand=TRIP)
    assert city.network.links.free_flow_time[0] == pytest.approx(minutes, abs=1e-3)


@pytest.mark.parametrize(
    ("files", "flag"),
    [
        ({"links": f"{GMNS}\n1,1,2,1,112,13.9,1,900"}, "--speed-unit"),
        ({"config": "long_length,speed\nkm,kph"}, "coordinates show metres"),
        ({"nodes": "node,x,y\n1,500000,0\n2,500110,0"}, "--length-unit"),
        ({"links": f"{GMNS}\n1,1,2,1,112,60,3,5400\n2,2,1,1,112,60,1,1800"}, "--capacity-per"),
    ],
)
def test_units_that_the_evidence_leaves_open_are_asked_for(refusal, files, flag):
    usual = {"links": f"{GMNS}\n1,1,2,1,112,60,1,900", "nodes": NODES, "demand": TRIP}
    assert flag in refusal(**usual | files)


@pytest.mark.parametrize(
    ("heading", "cells", "expected"),
    [
        ("dir", ("1", "-1"), ["12", "32"]),
        ("Direction", ("0", "1"), ["12", "23", "21"]),
        ("direction", ("NB", "both"), ["12", "23", "32"]),
        ("oneway", ("N", "-1"), ["12", "32", "21"]),
        ("two_way", ("no", "yes"), ["12", "23", "32"]),
    ],
)
def test_a_column_of_directions_is_followed(load, heading, cells, expected):
    links = f"a_node,b_node,cap,time,{heading}\n1,2,9,1,{cells[0]}\n2,3,9,1,{cells[1]}"
    assert ends(load(links=links, demand=TRIP)) == expected


def test_directions_that_are_listed_already_are_not_doubled(load, refusal):
    for heading, there, back in (("oneway", "no", "no"), ("dir", 1, -1), ("direction", 2, 2)):
        links = f"from,to,cap,time,{heading}\n1,2,9,1,{there}\n2,1,9,1,{back}"
        assert ends(load(links=links, demand=TRIP)) == ["12", "21"]
    assert "--direction" in refusal(links="from,to,cap,time,dir\n1,2,9,1,2", demand=TRIP)


def test_each_direction_takes_its_own_columns(load):
    links = load(
        links="link_id,a_node,b_node,direction,modes,capacity_ab,capacity_ba,travel_time_ab,"
        "travel_time_ba,lanes_ab,lanes_ba\n1,1,2,0,ct,10,20,1,2,1,2\n2,2,3,-1,c,,30,,3,,3\n"
        "3,1,3,0,wb,,,,,,",
        demand=TRIP,
    ).network.links
    assert links.ids == ("1", "2", "1:reverse")
    assert [list(links.capacity), list(links.free_flow_time)] == [[10, 30, 20], [1, 3, 2]]
    assert list(links.lanes) == [1, 3, 2]


def test_a_and_b_are_never_guessed_to_be_parameters(load, refusal):
    city = load(links="from,to,B,cap,time\n1,2,2,9,1\n2,1,1,9,1", demand=TRIP)
    assert list(city.network.links.b) == [0.15, 0.15]
    assert "BPR" in refusal(links="from,to,a,b,cap,time\n1,2,0.15,4,9,1", demand=TRIP)


def test_a_stray_zone_does_not_turn_zones_into_nodes(load, refusal, tmp_path):
    files = {
        "links": f"{GMNS}\n1,1,2,1,1,60,1,9\n2,3,4,1,1,60,1,9",
        "nodes": "node_id,x,y,zone_id\n1,0,0,\n2,1,0,\n3,2,0,1\n4,3,0,2",
        "demand": "o_zone_id,d_zone_id,volume\n1,2,100\n1,4,7\n2,1,3",
    }
    assert "line 3: unknown zone" in refusal(**files)
    city = load(**files, omit_unroutable="lost.csv")
    assert city.network.nodes.ids[city.network.demand.origin[0]] == "3"
    assert city.omitted == (("1", "4", 7, ""), ("2", "1", 3, ""))
    assert "10 trips in 2 pairs, 9.1% of all" in city.warnings[0]


def test_a_matrix_corner_that_names_one_end_is_asked_about(load, refusal):
    matrix = "To,1,2\n1,0,4\n2,0,0"
    assert "--matrix-rows" in refusal(demand=matrix)
    assert list(load(demand=matrix, matrix_rows="destinations").network.demand.origin) == [1]


def test_a_tntp_header_beats_position(tmp_path):
    header = "~ Init node Term node Length Capacity Free Flow Time (s) Power B"
    write(tmp_path / "a_net.tntp", "<END OF METADATA>", header, "1 2 3 900 120 5 0.2 ;")
    write(tmp_path / "a_trips.tntp", "<END OF METADATA>", "Origin 1", "2 : 5;")
    links = load_city(tmp_path).network.links
    columns = links.length, links.capacity, links.free_flow_time, links.power, links.b
    assert [column[0] for column in columns] == pytest.approx([3, 900, 2, 5, 0.2])


def test_the_specifications_marks_are_followed(load, tmp_path):
    network = load().network
    with h5py.File(tmp_path / "d.omx", "w") as file:
        file.create_dataset("data/m", data=[[0, 99, 4], [99, 0, 0], [0, 0, 0]]).attrs["NA"] = 99
    assert list(load_city(tmp_path, demand=tmp_path / "d.omx").network.demand.trips) == [4]

    feature = {"id": "RW-1", "properties": {"link": "a"}, "geometry": None}
    path = write(tmp_path / "w.geojson", json.dumps({"features": [feature]}))
    assert load_works(path, network).works[0].id == "RW-1"

    book = openpyxl.Workbook()
    for row in (["link", "name", "duration"], ["a_x000D_", "Gas_x000D_\nmain", 10]):
        book.active.append(row)
    book.active["C2"].number_format = '0" days"'
    book.save(tmp_path / "w.xlsx")
    (work,) = load_works(tmp_path / "w.xlsx", network).works
    assert (work.name, work.duration_days) == ("Gas main", 10)


@pytest.mark.parametrize(
    ("start", "tool"),
    [
        ("c Emme Modeller\nt nodes\na 1 0 0", "Emme"),
        ("SQLite format 3\0", "SQLite"),
        ("$O;D3\n* From To", "Visum"),
        ('<?xml version="1.0"?>\n<net version="1.9">', "SUMO"),
    ],
)
def test_another_tools_file_is_named_even_in_a_folder(tmp_path, start, tool):
    for path in (write(tmp_path / "base.dat", start), tmp_path):
        with pytest.raises(InputError, match=tool):
            load_city(path)


def test_what_is_not_read_but_would_change_the_flows_is_warned_of(load, tmp_path):
    write(tmp_path / "segment.csv", "segment_id")
    city = load(links="from,to,cap,time,preload\n1,2,9,1,4", demand=f"{TRIP}\n")
    assert ["preload" in city.warnings[0], "segment.csv" in city.warnings[1]] == [True, True]


@pytest.mark.parametrize(
    ("folder", "options", "links", "capacity", "minutes"),
    [
        ("registers/tucson", {}, 12_230, 9999, 1.92),
        ("gmns/grid2demand", {"omit_unroutable": "lost.csv"}, 931, 5400, 0.281),
        ("gmns/osm2gmns", {"missing_capacity": 900, "missing_speed": 30}, 221, 900, 0.282),
        ("gmns/aequilibrae", {}, 76, 25900.2, 6),
    ],
)
def test_files_that_tools_write_load_as_written(
    tmp_path, folder, options, links, capacity, minutes
):
    path = shared(f"data/{folder}")
    demand = None if (path / "demand.csv").exists() else write(tmp_path / "demand.csv", TRIP)
    city = load_city(path, demand=demand, options=LoadOptions(**options))
    found = city.network.links
    assert len(found) == links
    assert [found.capacity[0], found.free_flow_time[0]] == pytest.approx([capacity, minutes], 2e-3)
    assert bool(city.omitted) == ("omit_unroutable" in options)
