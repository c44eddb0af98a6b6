"""The public registers."""

import csv
import json
from datetime import date

import numpy as np
import pytest
import shapely

from roadmaint.loaders import LoadOptions, load_city, load_works
from roadmaint.loaders.programme.placed_file import place_register
from support.commands import write
from support.shared import SHARED, shared

FEEDS = [
    "feeds/bay_area_4.1.json",
    "feeds/colorado_4.2.json",
    "feeds/excerpt_massdot_cwz.json",
    "feeds/excerpt_quebec.json",
    *(f"examples/{p.name}" for p in sorted(SHARED.glob("data/registers/wzdx/examples/*"))),
]


def placed(path, network, **options):
    options = LoadOptions(**options)
    return place_register(shared(path), "", network, options, earlier=None, drawn=False).placement


@pytest.mark.parametrize("name", ["lima-lines", "lima-points", "lima-streets", "toronto"])
def test_the_cases_with_known_answers(name):
    case = json.loads(shared("cases/places/expected.json").read_text())[name]
    options = {case["load"][0][2:].replace("-", "_"): case["load"][1]}
    network = load_city(shared(case["network"]), options=LoadOptions(**options)).network
    path = case["place"][0] if "/" in case["place"][0] else f"cases/places/{case['place'][0]}"
    links = {
        w.work_id: set(w.links) for w in placed(path, network, column=case["place"][2::2]).placed
    }
    on, off = [], []
    for work, answer in json.loads(shared(f"cases/places/{case['answers']}").read_text()).items():
        found = links.get(work, set())
        right = (
            set() < found <= set(answer["among"])
            if "among" in answer
            else found == set(answer["exactly"])
        )
        (on if answer.get("among") or answer["exactly"] else off).append(right)
    assert np.mean(on) >= case["right"]
    assert off.count(False) <= 0.005 * len(off)


def test_tucsons_events_keep_to_their_roads_and_directions():
    network = load_city(shared("data/registers/tucson")).network
    found = placed("data/registers/tucson/az511_events.csv", network)
    links, position = network.links, {name: at for at, name in enumerate(network.links.ids)}
    chosen = {work.work_id: [position[name] for name in work.links] for work in found.placed}
    metres = np.array([94_000, 111_000])
    lines = [shapely.LineString(np.reshape(shape, (-1, 2)) * metres) for shape in links.geometry]
    roads = shapely.MultiLineString(
        [a for a, kind in zip(lines, links.kinds, strict=True) if "connector" not in kind]
    )
    on_freeway = []
    with shared("data/registers/tucson/az511_events.csv").open(encoding="utf-8") as file:
        for event in csv.DictReader(file):
            own, way = chosen.get(event["ID"], []), event["DirectionOfTravel"][:1]
            for link in own:
                assert links.kinds[link] != "Zonal connector"
                east, north = np.diff(shapely.get_coordinates(lines[link])[[0, -1]], axis=0)[0]
                ahead = {"N": north, "E": east, "S": -north, "W": -east}.get(way, 1)
                assert ahead > 0 or f" {way}B" in links.names[link]
            point = shapely.Point(np.array([event["Longitude"], event["Latitude"]], float) * metres)
            text = (event["EventSubType"] + event["Description"][:30]).lower()
            main = event["RoadwayName"] in ("I-10", "I-19") and not any(
                w in text for w in ("ramp", "exit", "crash", "fire")
            )
            if main and roads.distance(point) < 100:
                on_freeway.append({links.kinds[link] for link in own} == {"Freeway"})
    assert len(on_freeway) > 50
    assert np.mean(on_freeway) >= 0.95
    assert len(found.skipped) == 10


@pytest.mark.parametrize("feed", FEEDS)
def test_every_feed_is_read(feed, tmp_path):
    """On a network made of its own lines."""
    path = shared(f"data/registers/wzdx/{feed}")
    features = json.loads(path.read_text(encoding="utf-8"))["features"]
    zones = [
        each
        for each in features
        if '"detour"' not in json.dumps(each["properties"]).replace('"type": "detour"', "")
    ]
    shapes = (shapely.get_coordinates(shapely.geometry.shape(each["geometry"])) for each in zones)
    rows = [
        f'{at}a,{at}b,900,1,no,"{shapely.LineString(points).wkt}"'
        for at, points in enumerate(shapes)
        if len(points) > 1
    ]
    write(tmp_path / "links.csv", "from,to,capacity,time,directed,geometry", *rows)
    write(tmp_path / "demand.csv", "origin,destination,trips", f"{rows[0][:5]},1")
    network = load_city(tmp_path, options=LoadOptions(crs="4326")).network
    options = LoadOptions(default_closure="shoulder", skip_bad=True)
    found = load_works(path, network, options=options)
    assert len(found.works) + len(found.unplaced) == len({each["id"] for each in zones})
    assert [
        work
        for work in found.unplaced
        if "feature" in work.reason and "no route" not in work.reason
    ] == []
    assert len(found.unplaced) <= 1 + 0.1 * len(zones)
    assert all(isinstance(work.start, date) for work in found.works)
