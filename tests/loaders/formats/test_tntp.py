import numpy as np
import pytest

from roadmaint.errors import InputError
from roadmaint.loaders import LoadOptions, load_city
from support.shared import shared

NET = (
    "<NUMBER OF ZONES> 2\n<FIRST THRU NODE> 3\n<NUMBER OF LINKS> 3\n<END OF METADATA>\n~ note\n"
    "\t1\t3\t10\t2\t5\t0.2\t3\t60\t7\t1\t;\n"
    "3 2 20 4 6 0 0 60 0 1;\n"
    "\t2\t1\t30\t\t8\t0.15\t4\t60\t0\t1\t;\n"
)
TRIPS = "<TOTAL OD FLOW> 9\n<END OF METADATA>\nOrigin 1\n1:2; 2 : 3.0;\nOrigin\t2\n 1 : 4\n"


def test_fields_keep_their_columns(load):
    city = load(links=NET, demand=TRIPS)
    links = city.network.links
    assert links.ids == ("1", "2", "3")
    fields = [links.capacity, links.length, links.free_flow_time, links.b, links.power, links.toll]
    assert np.column_stack(fields).tolist() == [
        [10, 2, 5, 0.2, 3, 7],
        [20, 4, 6, 0, 0, 0],
        [30, 0, 8, 0.15, 4, 0],
    ]
    assert city.network.nodes.through.tolist() == [False, False, True]
    assert city.network.demand.trips.tolist() == [3, 4]
    assert city.warnings == ()


def test_only_first_thru_node_closes_nodes(load):
    links = NET.replace("<FIRST THRU NODE> 3\n", "")
    assert load(links=links, demand=TRIPS).network.nodes.through.all()
    assert load(links=NET, demand=TRIPS, centroids="none").network.nodes.through.all()


def test_totals_that_differ_from_the_metadata_are_warned_of(load):
    city = load(links=NET.replace("LINKS> 3", "LINKS> 4"), demand=TRIPS.replace("> 9", "> 90"))
    assert "declares 4 links but holds 3" in city.warnings[0]
    assert "declares 90 trips but holds 9" in city.warnings[1]


def test_damaged_rows_are_refused_by_line(refusal):
    assert "line 9: 9 fields" in refusal(links=NET + "1 2 9 1 0.15 4 60 0 1;", demand=TRIPS)
    assert "line 7: expected 'destination" in refusal(links=NET, demand=TRIPS + "3 5;")
    assert "holds trips, not links" in refusal(links=TRIPS)


@pytest.mark.parametrize(
    ("name", "links", "centroids", "trips"),
    [
        ("Anaheim", 914, 38, 104_694.4),
        ("Barcelona", 2522, 110, 184_679.561),
        ("Berlin-Center", 28_376, 865, 168_222.302),
        ("Braess-Example", 5, 0, 6),
        ("Chicago-Sketch", 2950, 0, 1_260_907.44 - 123_414),
        ("SiouxFalls", 76, 0, 360_600),
        ("Winnipeg", 2836, 147, 64_784 - 9),
    ],
)
def test_public_networks(name, links, centroids, trips):
    city = load_city(shared(f"data/tntp/{name}"))
    assert len(city.network.links) == links
    assert (~city.network.nodes.through).sum() == centroids
    assert city.network.demand.trips.sum() == pytest.approx(trips)
    assert all("far from the distance" in warning for warning in city.warnings)


def test_munich_names_the_flags_that_mend_it():
    folder = shared("data/tntp/Munich")
    with pytest.raises(InputError, match=r"(?s)--zero-capacity unlimited.*--missing-time"):
        load_city(folder)
    with pytest.raises(InputError, match=r"no route.*--zero-capacity unlimited"):
        load_city(folder, options=LoadOptions(zero_capacity="closed", missing_time=0))
    options = LoadOptions(zero_capacity="unlimited", missing_time=0)
    links = load_city(folder, options=options).network.links
    assert len(links) == 1872
    assert set(links.power) == {4}
    assert np.isfinite(links.free_flow_time).all()
    assert (links.capacity[links.b > 0] > 0).all()


@pytest.mark.parametrize(
    ("csv", "tntp", "centroids"),
    [("sioux-falls", "SiouxFalls", None), ("anaheim", "Anaheim", "1-38")],
)
def test_csv_copies_equal_the_originals(csv, tntp, centroids):
    copy = load_city(shared(f"data/csv/{csv}"), options=LoadOptions(centroids=centroids)).network
    original = load_city(shared(f"data/tntp/{tntp}")).network
    np.testing.assert_equal(
        vars(copy.links), vars(original.links) | {"geometry": copy.links.geometry}
    )
    np.testing.assert_equal(vars(copy.demand), vars(original.demand))
    np.testing.assert_equal(copy.nodes.through, original.nodes.through)
