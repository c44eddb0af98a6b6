import h5py
import numpy as np
import pytest

from roadmaint.errors import InputError
from roadmaint.loaders import LoadOptions, load_city

SQUARE = ",1,2,3\n1,0,,400\n2,50,0,0\n3,0,0,0\n"
CELLS = np.array([[0, 0, 400], [50, 0, 0], [0, 0, 0]])
PAIRS = [(0, 2, 400), (1, 0, 50)]


def pairs(city):
    demand = city.network.demand
    return list(zip(demand.origin, demand.destination, demand.trips, strict=True))


@pytest.fixture
def omx(load, tmp_path):
    def omx(datasets, **options):
        load()
        with h5py.File(tmp_path / "am.omx", "w") as file:
            for name, data in datasets.items():
                if isinstance(data, tuple):
                    file.create_dataset(name, shape=data, dtype="f8", chunks=True)
                else:
                    file[name] = data
        return load_city(tmp_path, demand=tmp_path / "am.omx", options=LoadOptions(**options))

    return omx


@pytest.mark.parametrize(
    "text",
    [
        SQUARE,
        "Morning peak\n\norigin" + SQUARE.replace(",", ";").replace("50", "50,0"),
        SQUARE.replace("\n", "\n  \n"),
        "O/D,3,1.0,2,Total\n2,0,50,0,50\n1,400,0,0,400\n3,-,-,-,0\nTotal,400,50,0,450\n",
    ],
)
def test_a_square_equals_the_list(load, text):
    assert pairs(load(demand=text)) == PAIRS


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (SQUARE.removesuffix("3,0,0,0\n"), "no row for zone '3'"),
        (SQUARE + "4,1,1,1", "line 5: zone '4' has a row but no column"),
        (SQUARE + "1,1,1,1", "already on line 2"),
        (SQUARE.replace("50", "many"), "line 3: trips 'many'"),
        ("0,1,2\n1,0,3\n2,3,0", "an empty corner"),
    ],
)
def test_a_broken_square_is_refused(refusal, text, expected):
    assert expected in refusal(demand=text)


def test_omx_zones_come_from_the_lookup_or_are_counted(omx):
    assert pairs(omx({"data/am": CELLS})) == PAIRS
    assert pairs(omx({"data/am": CELLS[::-1, ::-1], "lookup/taz": [b"3", b"2", b"1"]})) == PAIRS
    several = {"data/a": CELLS.T, "data/b": CELLS, "lookup/x": [7, 8, 9], "lookup/y": [1.0, 2, 3]}
    assert pairs(omx(several, matrix="b", lookup="y")) == PAIRS


@pytest.mark.parametrize(
    ("datasets", "expected"),
    [
        ({"data/a": CELLS, "data/b": CELLS}, "--matrix among 'a' and 'b'"),
        ({"data/a": CELLS, "lookup/x": [1, 2, 3], "lookup/y": [1, 2, 3]}, "--lookup among"),
        ({"data/a": CELLS[:2]}, "not a square"),
        ({"data/a": -CELLS}, "row 1: -400 trips from zone '1' to '3'"),
        ({"data/a": CELLS * np.nan}, "must be finite"),
        ({"data/a": CELLS, "lookup/x": [1, 2]}, "does not list the 3 zones"),
        ({"data/a": CELLS, "lookup/x": [1, 2, 2]}, "a zone twice"),
        ({"data/a": (10**6, 10**6)}, "limit is 20,000 zones"),
        ({"data/a": h5py.ExternalLink("other.omx", "data/a")}, "no OMX matrix"),
    ],
)
def test_a_broken_omx_is_refused(omx, datasets, expected):
    with pytest.raises(InputError, match=expected):
        omx(datasets)
