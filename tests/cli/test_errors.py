"""Each fault gives one message and its documented exit status, and loses nothing."""

import re
import shutil
import socket

import pytest

from support.commands import EXAMPLE, document, refusal, run, write


@pytest.mark.parametrize(
    ("file", "row", "expected"),
    [
        ("works.csv", "new,1,13", r"works.csv, line 7: .*unknown link"),
        ("links.csv", "20,1,6,-5,3", r"links.csv, line 21: .*capacity"),
        ("demand.csv", "2,1,50", r"no route.*2 → 1"),
    ],
)
def test_a_bad_file_leaves_the_stored_network(example_network, tmp_path, file, row, expected):
    before = document("list")
    folder = shutil.copytree(EXAMPLE, tmp_path / "city")
    write(folder / file, *(folder / file).read_text().splitlines(), row)
    assert re.search(expected, refusal("load", folder, "--name", "nd", "--replace"))
    assert document("list") == before


def test_a_missing_file(neo4j_env, tmp_path):
    absent = tmp_path / "absent.csv"
    assert f"{absent}: no such file" in refusal("load", absent)
    assert f"{absent}: no such file" in refusal("load", EXAMPLE, "--works", absent)
    assert f"{absent}: no such file" in refusal("plan", "-V", 1, "--calendar", absent)


def test_a_wrong_password(neo4j_env, monkeypatch):
    monkeypatch.setenv("NEO4J_PASSWORD", "not-the-one")
    message = refusal("list", status=1)
    assert "NEO4J_PASSWORD" in message
    assert "not-the-one" not in message


def test_an_unreachable_server(monkeypatch):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        uri = f"bolt://127.0.0.1:{deaf.getsockname()[1]}"
        monkeypatch.setenv("NEO4J_URI", uri)
        assert uri in refusal("list", status=1)


@pytest.mark.parametrize(
    "flags",
    [
        "--max-concurrent 0",
        "--stages 0",
        "--objective speed",
        "--method guess",
        "--gap 0.01",
        "--gap nan",
        "--time-limit -1",
        "--workers 0",
        "--seed -5",
        "--budget inf",
        "--stage-days 5",
        "--start soon",
        "--start 03/04/2027",
        "--start 9999-12-30",
    ],
)
def test_a_bad_flag_is_named(neo4j_env, flags):
    assert flags.split()[0] in refusal("plan", "-V", 2, *flags.split())


def test_an_unknown_name_is_met_with_the_known_ones(example_network):
    assert "nd" in refusal("plan", "-V", 2, "--network", "other").split("other")[1]
    assert "5-9" in refusal("assign", "--works", "7-8,9-5")
    assert "'other'" in refusal("show", "other")


def test_bad_usage_has_status_2():
    assert run("plan").status == run("unheard-of").status == 2


def test_ctrl_c_with_nothing_to_keep_has_status_130(monkeypatch):
    def press(**_):
        raise KeyboardInterrupt

    monkeypatch.setattr("roadmaint.demo", press)
    assert run("demo").status == 130


def test_a_count_that_neo4j_could_not_store_is_refused(example_network):
    assert "at most" in refusal("plan", "-V", 10**20)
