"""Each kind of place, on a town with a dual carriageway, a ramp and a zone's connectors."""

import json
from datetime import date, time

import numpy as np
import pytest
import shapely
from pyogrio.raw import write as write_layer

from roadmaint.errors import InputError
from roadmaint.loaders import LoadOptions, load_city, load_works
from roadmaint.loaders.programme.placed_file import place_register
from roadmaint.model.reference import LON_LAT, projection
from support.commands import write
from support.town import EAST, NORTH, at, line, write_town

HEAD = "work_id,geometry,street,from_street,to_street,direction,notes"
GRID = LoadOptions(crs="EPSG:27700")


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    return load_city(write_town(tmp_path_factory.mktemp("x") / "town"), options=GRID).network


def placed(path, network, **options):
    options = LoadOptions(**options)
    return place_register(path, "town", network, options, earlier=None, drawn=False).placement


def box(x0, y0, x1, y1):
    return f'"{shapely.box(EAST + x0, NORTH + y0, EAST + x1, NORTH + y1).wkt}"'


@pytest.mark.parametrize(
    ("row", "links"),
    [
        (f"{line((5, 4), (403, -3))},,,,,", "h0-h1 h1-h2 h1-h0 h2-h1"),
        (f"{line((390, 2), (210, 2))},,,,forward,", "h2-h1"),
        (f"{line((390, 2), (210, 2))},,,,eastbound,", "h1-h2"),
        (f"{line((250, 3), (265, 3))},High St,,,,", "h1-h2 h2-h1"),
        (f"{line((20, 425), (280, 425))},A1,,,east,", "e0-e1"),
        (f"{line((20, 402), (280, 402))},A1,,,both,", "e0-e1 w1-w0"),
        (f"{line((100, 0), (200, 0), (200, -150))},,,,forward,", "h0-h1 h1-s1"),
        (f"POINT ({at(100, 25)}),High St,,,west,", "h1-h0"),
        (f"POINT ({at(400, 385)}),A1,,,E,", "e1-e2"),
        (f"POINT ({at(330, 398)}),A1,,,,Exit ramp closed", "e1-r"),
        (f"POINT ({at(205, -3)}),St Cecile Rd,,,,", "h1-s1 s1-h1"),
        (f"{box(180, -8, 420, 8)},,,,,", "h1-h2 h2-h1"),
        (f"{box(230, 10, 370, 25)},High Street,,,,", "h1-h2 h2-h1"),
        (",HIGH ST,Mill Ln,Link Rd,forward,", "h2-h1 h1-h0"),
        (",High St between St Cecile Rd and Mill Lane,,,,", "h1-h2 h2-h1"),
        (",Saint Cecile Road,,,,", "h1-s1 s1-h1"),
    ],
)
def test_a_place_gives_its_links(town, tmp_path, row, links):
    (work,) = placed(write(tmp_path / "r.csv", HEAD, f"A,{row}"), town).placed
    assert set(work.links) == set(links.split())


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        (f"{line((300, -5), (300, -90))},,,,,", "no road runs along it"),
        (f"{line((250, 9), (300, 9))},Back Alley,,,,", "'High Street', not its street"),
        (f"POINT ({at(300, 9)}),Back Alley,,,,", "'High Street', not its street"),
        (f"POINT ({at(300, 2)}),High Street,,,north,", "runs in its direction"),
        (f"POINT ({at(100, 60)}),,,,,", "the nearest road"),
        (",Hight Street,Mill Lane,Link Road,,", "is it 'High Street'?"),
        (",High Street,,,,", "give from_street"),
        (",Mill Lane,Link Road,High Street,,", "does not meet"),
        ("POINT (1),,,,,", "line 2: geometry"),
        (",,,,,,,extra", "line 2: 9 cells"),
    ],
)
def test_not_placing_is_better_than_placing_wrongly(town, tmp_path, row, reason):
    found = placed(write(tmp_path / "r.csv", HEAD, f"A,{row}", "B,,Saint Cecile Road"), town)
    assert [work.work_id for work in found.placed] == ["B"]
    assert [(work.work_id, reason in work.reason) for work in found.unplaced] == [("A", True)]


def test_a_register_far_away_gets_one_message(town, tmp_path):
    ((lon, lat),) = projection("EPSG:27700", LON_LAT)(np.array([[EAST + 300.0, NORTH]]))
    assert placed(write(tmp_path / "r.csv", "lon,lat", f"{lon},{lat}"), town).placed
    with pytest.raises(InputError, match=r"lies [\d,]+ km from the network. With its axes swapped"):
        placed(write(tmp_path / "r.csv", "lat,lon", f"{lon},{lat}"), town)
    with pytest.raises(InputError, match="give --crs"):
        placed(tmp_path / "r.csv", load_city(write_town(tmp_path / "bare")).network)


def test_an_unknown_severity_is_never_a_closure(town, tmp_path):
    path = write(
        tmp_path / "r.csv", "Ref,Street,From,To", "A,High St,Mill Ln,Link Rd", "B,Nowhere,a,b"
    )
    with pytest.raises(InputError, match="--default-closure"):
        load_works(path, town)
    found = load_works(path, town, options=LoadOptions(default_closure="lane closure"))
    assert [each.capacity_factor for each in found.works[0].restrictions] == [0.4] * 4
    assert [work.work_id for work in found.unplaced] == ["B"]


def test_bad_rows_and_cut_offs_are_passed_only_by_a_flag(town, tmp_path):
    path = write(
        tmp_path / "r.csv",
        "work_id,link_id,closure,start,after,notes",
        'good,h1-s1,closed,2027-03-01,late,"a "quoted" word"',
        "late,h0-h1,closed,2027-13-45,,",
        "cuts,e2-w2,shoulder,,,",
        "cuts,z-h0,closed,,,",
        "cuts,z-h1,closed,,,",
    )
    with pytest.raises(InputError, match="--skip-bad"):
        load_works(path, town)
    found = load_works(path, town, options=LoadOptions(skip_bad=True))
    assert [(work.id, work.after) for work in found.works] == [("good", ())]
    assert {work.work_id: work.reason[:6] for work in found.unplaced} == {
        "late": "line 3",
        "cuts": "line 4",
    }


def test_street_managers_events_and_their_times(town, tmp_path):
    permit = {
        "permit_reference_number": "P1",
        "works_location_coordinates": line((210, 1), (390, 1)).strip('"'),
        "traffic_management_type": "Two-way signals",
        "proposed_start_date": "2027-06-06T23:00:00.000Z",
        "proposed_end_time": "2027-06-09T15:30:00.000Z",
    }
    changes = [{"traffic_management_type": "Road closure"}, {}]
    changes.append({"permit_reference_number": "P2", "permit_status": "cancelled"})
    events = [{"event_time": at, "object_data": permit | each} for at, each in enumerate(changes)]
    (tmp_path / "events.json").write_text(json.dumps(events))
    network = load_city(
        write_town(tmp_path / "t"), options=LoadOptions(crs="27700", time_zone="Europe/London")
    ).network
    (work,) = load_works(tmp_path / "events.json", network).works
    assert (work.start, work.end, work.end_time) == (
        date(2027, 6, 7),
        date(2027, 6, 9),
        time(16, 30),
    )
    assert [each.capacity_factor for each in work.restrictions] == [0.2, 0.2]


def test_utc_without_a_time_zone_is_refused_where_hours_count(tmp_path):
    works = write(tmp_path / "w.csv", "link_id,start,end", "h0-h1,1812484800000,1812517200000")
    town = write_town(tmp_path / "t")
    with pytest.raises(InputError, match="--time-zone"):
        load_city(town, works=works, options=LoadOptions(periods="typical"))
    (work,) = load_city(town, works=works, options=LoadOptions(time_zone="America/Phoenix")).works
    assert (work.start, work.start_time, work.end_time) == (date(2027, 6, 8), time(13), time(22))


@pytest.mark.parametrize("ending", ["shp", "gpkg"])
def test_networks_and_registers_come_from_gis_files(tmp_path, ending):
    def layer(name, shapes, crs, **columns):
        values = [
            np.array(own, dtype=object if isinstance(own[0], str) else None)
            for own in columns.values()
        ]
        path = tmp_path / f"{name}.{ending}"
        write_layer(
            path,
            shapely.to_wkb(shapes),
            values,
            list(columns),
            geometry_type=shapes[0].geom_type,
            crs=crs,
        )
        return path

    road = shapely.LineString([(EAST, NORTH), (EAST + 500, NORTH)])
    layer("links", [road], "EPSG:27700", from_node=[1], to_node=[2], capacity=[900.0], time=[1.0])
    write(tmp_path / "demand.csv", "origin,destination,trips", "1,2,5")
    site = shapely.transform(road.centroid, projection("EPSG:27700", "EPSG:3857"))
    layer("works", [site], "EPSG:3857", work_id=["A"], closure=["50% left"])
    city = load_city(tmp_path)
    assert (city.network.crs, city.network.nodes.x.tolist()) == ("EPSG:27700", [EAST, EAST + 500])
    assert city.works[0].restrictions[0].capacity_factor == 0.5
