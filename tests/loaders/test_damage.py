"""Whatever befalls a file, reading it ends in a valid result or an `InputError`."""

import io
import json
import random
import zipfile

import h5py
import numpy as np
import openpyxl
import pytest

from roadmaint.errors import InputError
from roadmaint.loaders import load_city, load_costs
from roadmaint.loaders.programme.calendar import load_calendar
from roadmaint.loaders.programme.schedule import ScheduleFile
from roadmaint.model.limits import Limits
from roadmaint.model.works import Work
from roadmaint.timing.staging import on_stages

ROUNDS = 120
DEBRIS = [b"", b"nan", b"1e308", b"null", *(bytes([byte]) for byte in b'\0\xff\n\t",;[]{.-%09 ')]
GMNS = (
    "link_id,from_node_id,to_node_id,directed,length,free_speed,lanes,capacity,allowed_uses,"
    'dir_flag,geometry\na,1,2,0,1.5,45,2,900,auto,-1,"LINESTRING(0 0,1 1)"\nb,1,3,,3,60,,800,,1,\n'
)
WORKS = [Work("A", ()), Work("B", ())]


def layer(kind, coordinates):
    feature = {"properties": {"id": 1}, "geometry": {"type": kind, "coordinates": coordinates}}
    return json.dumps({"features": [feature]})


def zipped(parts):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return data.getvalue()


def damaged(data, rng):
    data = bytearray(data)
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(data))
        data[at : at + rng.randint(0, 3)] = rng.choice(DEBRIS)
    return bytes(data)


def overwritten(data, rng):
    """Binary formats go by offsets, so damage that shifts bytes would never get far."""
    data = bytearray(data)
    data[rng.randrange(len(data))] = rng.randrange(256)
    return bytes(data[: rng.randrange(len(data))] if rng.random() < 0.1 else data)


def survive(path, spoil, read):
    rng, refused = random.Random(6), 0
    for _ in range(ROUNDS):
        path.write_bytes(spoil(rng))
        try:
            read()
        except InputError:
            refused += 1
    assert 0 < refused < ROUNDS


def valid_city(path, **files):
    network = load_city(path, **files).network
    links = network.links
    for values in (links.capacity, links.free_flow_time, links.b, network.demand.trips):
        assert (np.isfinite(values) & (values >= 0)).all()
    assert (links.capacity[links.b > 0] > 0).all()
    assert all(len(shape) % 2 == 0 for shape in links.geometry)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("links.csv", GMNS),
        ("config.csv", "long_length,speed\nkm,kph\n"),
        ("demand.csv", ",1,2,3\n1,0,0,400\n2,50,0,0\n3,0,0,0\n"),
        ("nodes.csv", "id,x,y,zone_id,node_type\n1,4.1,52,1,\n2,4.2,52,2,centroid\n3,4,52,3,\n"),
        ("nodes.geojson", layer("Point", [4.5, 52.5])),
        ("shapes.json", layer("MultiLineString", [[[0, 0], [1, 1]]])),
    ],
)
def test_text_of_a_city(load, tmp_path, name, text):
    load(links=GMNS)
    files = {"geometry": tmp_path / name} if name == "shapes.json" else {}
    survive(
        tmp_path / name,
        lambda rng: damaged(text.encode(), rng),
        lambda: valid_city(tmp_path, **files),
    )


@pytest.mark.parametrize(
    ("text", "read"),
    [
        (b"stage,demand_factor,max_concurrent\n1,80%,2\n3,,0\n", load_calendar),
        (b"works,cost\n,90\nA,94.5\nA+B,118\n", lambda path: load_costs(path, WORKS)),
        (
            b"work_id,start\nA,1\nB,12\n",
            lambda path: ScheduleFile(path, WORKS).starts(on_stages(WORKS, Limits(1)), Limits(1)),
        ),
    ],
)
def test_tables_of_a_plan(tmp_path, text, read):
    path = tmp_path / "table.csv"
    survive(path, lambda rng: damaged(text, rng), lambda: read(path))


def test_archives(load, tmp_path):
    load()
    data = zipped({file.name: file.read_bytes() for file in sorted(tmp_path.iterdir())})
    path = tmp_path / "city.zip"
    survive(path, lambda rng: overwritten(data, rng), lambda: valid_city(path))


def test_omx(load, tmp_path):
    load()
    path = tmp_path / "am.omx"
    with h5py.File(path, "w") as file:
        file.create_dataset("data/am", data=[[0, 4.0], [5, 0]], compression="gzip")
        file["lookup/taz"] = [1, 2]
    data = path.read_bytes()
    survive(path, lambda rng: overwritten(data, rng), lambda: valid_city(tmp_path, demand=path))


def test_workbooks(load, tmp_path):
    load()
    path, book = tmp_path / "book.xlsx", openpyxl.Workbook()
    for row in (["o", "d", "trips", "notes"], [1, 3, 400.5, "=1+1"], [2, 1, 50]):
        book.active.append(row)
    book.save(path)
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist() if "docProps" not in name}

    def spoil(rng):
        name = rng.choice([*parts, *["xl/worksheets/sheet1.xml"] * 5])
        return zipped(parts | {name: damaged(parts[name], rng)})

    survive(path, spoil, lambda: valid_city(tmp_path, demand=path))
