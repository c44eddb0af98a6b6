import zipfile

import pytest

from roadmaint.errors import InputError
from roadmaint.loaders import load_city
from roadmaint.loaders.tables import size_limits

CITY = {"links.csv": "from,to,capacity,fft\n1,2,9,1\n", "demand.csv": "o,d,trips\n1,2,5\n"}


@pytest.fixture
def zipped(tmp_path):
    def zipped(entries):
        with zipfile.ZipFile(tmp_path / "city.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            for name, text in entries.items():
                archive.writestr(name, text)
        return load_city(tmp_path / "city.zip")

    return zipped


def under(folder):
    return {folder + name: text for name, text in CITY.items()}


@pytest.mark.parametrize("folder", ["", "export/town/", "export\\"])
def test_the_network_is_found_at_any_depth(zipped, tmp_path, folder):
    city = zipped(under(folder) | under("__MACOSX/") | {"._links.csv": "", "docs/read.txt": ""})
    assert city.network.demand.trips.tolist() == [5]
    assert city.files[0] == tmp_path / "city.zip" / folder.replace("\\", "/") / "links.csv"


@pytest.mark.parametrize(
    ("entries", "expected"),
    [
        (CITY | {"../links.csv": ""}, "points outside"),
        (under("a/") | under("b/"), "several folders"),
        ({"photo.png": ""}, "no links file"),
        (CITY | {"demand.csv": "o,d,trips\n1,2,x"}, r"city\.zip.demand\.csv, line 2"),
    ],
)
def test_a_bad_archive_is_refused(zipped, entries, expected):
    with pytest.raises(InputError, match=expected):
        zipped(entries)


@pytest.mark.parametrize(
    "limit", ["ARCHIVE_BYTES", "ARCHIVE_ENTRIES", "FILE_BYTES", "ROWS", "DEMAND_ROWS"]
)
def test_each_size_has_its_limit(zipped, monkeypatch, limit):
    monkeypatch.setattr(size_limits, limit, 1)
    with pytest.raises(InputError, match="too large: the limit is 1 "):
        zipped({name: text + text.splitlines()[1] for name, text in CITY.items()})
