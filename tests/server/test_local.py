"""The local server, really run. A start takes seconds, so each one is put to several uses."""

import http.client
import json
import os
import socket
import subprocess
import sys
import time
from unittest.mock import Mock
from urllib.parse import urlsplit

import psutil
import pytest
from neo4j import GraphDatabase

from roadmaint.engine.connection import locate
from roadmaint.errors import InputError, StoreError
from roadmaint.server import LocalServer
from roadmaint.server.process import _is_alive

START = [
    sys.executable,
    "-c",
    "from roadmaint.engine.connection import locate; print(locate().uri)",
]


def ask(address, query):
    with GraphDatabase.driver(address.uri, auth=(address.username, address.password)) as driver:
        return [record[0] for record in driver.execute_query(query).records]


def processes_of(server):
    flag = f"--home-dir={server.home / 'neo4j'}"
    return [
        each for each in psutil.process_iter(["cmdline"]) if flag in (each.info["cmdline"] or [])
    ]


def wait_until(condition):
    deadline = time.monotonic() + 600
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def kill(server):
    (process,) = processes_of(server)
    process.kill()
    wait_until(lambda: not _is_alive(process))


@pytest.fixture(scope="module")
def first_use(tmp_path_factory):
    """A server whose set-up was begun by a command that was killed, and ended by two at once."""
    server = LocalServer(tmp_path_factory.mktemp("local") / "Stadt Zürich")
    environment = os.environ | {"ROADMAINT_HOME": str(server.home), "LC_ALL": "C"}
    try:
        with subprocess.Popen(START, env=environment) as killed:
            wait_until(lambda: processes_of(server) or killed.poll() is not None)
            killed.kill()
        rivals = [subprocess.Popen(START, env=environment, stdout=subprocess.PIPE) for _ in "ab"]
        # This would never return if the server held on to a command's pipe.
        uris = [rival.communicate(timeout=600)[0].decode().strip() for rival in rivals]
        yield server, uris
    finally:
        server.stop()


@pytest.fixture
def server(first_use):
    return first_use[0]


def test_commands_at_once_share_one_server_that_outlives_them(first_use, monkeypatch):
    server, uris = first_use
    (process,) = processes_of(server)
    monkeypatch.setenv("ROADMAINT_HOME", str(server.home))
    assert uris == [locate().uri] * 2 == [server.status().uri] * 2
    assert ask(locate(), "MATCH (store:RoadmaintStore) RETURN count(store)") == [1]  # warmed up
    assert ask(locate(), "RETURN 1") == [1]
    assert processes_of(server) == [process]


def test_the_server_is_closed_to_others(server):
    address = server.start()
    (process,) = processes_of(server)
    listening = [each.laddr for each in process.net_connections() if each.status == "LISTEN"]
    assert {each.ip for each in listening} == {"127.0.0.1"}

    password_file = server.status().password_file
    assert password_file.read_text() == address.password
    assert address.password not in str((process.cmdline(), process.environ(), server.status()))
    files = [path for path in server.home.rglob("*") if path.is_file() and path.stat().st_size]
    assert [path for path in files if address.password.encode() in path.read_bytes()] == [
        password_file
    ]
    if os.name == "posix":
        assert password_file.stat().st_mode & 0o777 == 0o600
        assert os.getsid(process.pid) == process.pid  # Out of reach of the terminal's Ctrl-C.


def test_browser_is_added_by_a_restart_on_the_same_port(server):
    address = server.start()
    assert server.status().browser_url is None
    assert server.start(browser=True) == address
    url = urlsplit(server.status().browser_url)
    connection = http.client.HTTPConnection(url.netloc)
    connection.request("GET", url.path)
    page = connection.getresponse().read()
    connection.close()
    assert b"Neo4j Browser" in page

    before = processes_of(server)
    server.start()
    assert processes_of(server) == before


def test_data_survives_a_kill_a_taken_port_a_lost_password_and_a_backup(
    server, tmp_path, monkeypatch
):
    old = server.start()
    ask(old, "CREATE (:Note {text: 'kept'})")
    kill(server)
    assert not server.status().running

    server.status().password_file.unlink()
    dump = tmp_path / "sauvegarde d'été.bak"
    with socket.create_server(("127.0.0.1", urlsplit(old.uri).port)):
        server.backup(dump)  # Has to start the server, to recover the store.
    assert not server.status().running
    assert list(tmp_path.iterdir()) == [dump]

    cut = tmp_path / "cut.bak"
    cut.write_bytes(dump.read_bytes()[: dump.stat().st_size // 2])
    with pytest.raises(InputError, match=r"cut\.bak.*unchanged"):
        server.restore(cut, replace=True)

    new = server.start()
    assert new.uri != old.uri
    assert new.password != old.password
    assert ask(new, "MATCH (note:Note) RETURN note.text") == ["kept"]

    ask(new, "MATCH (note:Note) SET note.text = 'changed'")
    with pytest.raises(InputError, match="--replace"):
        server.restore(dump)
    server.restore(dump, replace=True)
    assert ask(new, "MATCH (note:Note) RETURN note.text") == ["kept"]
    assert server.stop()
    assert not server.stop()

    # A backup that unpacks, but on which no server will start.
    (server.home / "neo4j/data/witness").touch()
    monkeypatch.setattr("roadmaint.server.backups.bring_up", Mock(side_effect=StoreError("no")))
    with pytest.raises(StoreError, match=r"^no$"):
        server.restore(dump, replace=True)
    assert (server.home / "neo4j/data/witness").exists()


def test_a_reused_process_id_is_not_taken_for_the_server(tmp_path):
    (tmp_path / "neo4j").mkdir()
    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as bystander:
        record = {"bolt_port": 1, "pid": bystander.pid}
        (tmp_path / "neo4j/launch.json").write_text(json.dumps(record))
        assert not LocalServer(tmp_path).status().running
        assert not LocalServer(tmp_path).stop()
        bystander.communicate(b"\n")
    assert bystander.returncode == 0


def test_a_killed_restore_is_undone_by_the_next_command(tmp_path):
    for folder, text in [("data.before-restore", "old"), ("data", "new")]:
        (tmp_path / "neo4j" / folder / "databases/neo4j").mkdir(parents=True)
        (tmp_path / "neo4j" / folder / "which").write_text(text)
    with pytest.raises(InputError, match="no backup file"):
        LocalServer(tmp_path).restore(tmp_path / "missing")
    assert (tmp_path / "neo4j/data/which").read_text() == "old"


def test_a_failed_start_gives_the_cause_from_the_log(tmp_path, monkeypatch):
    (tmp_path / "neo4j/data/databases/system").mkdir(parents=True)  # Skips the admin tool.
    (tmp_path / "neo4j/password").write_text("not-in-use")
    monkeypatch.setattr(
        "roadmaint.server.home.Home.configure",
        lambda home, launch: (home.conf / "neo4j.conf").write_text("no.such.setting=1"),
    )
    with pytest.raises(StoreError, match=r"did not start.*no\.such\.setting"):
        LocalServer(tmp_path).start()


@pytest.mark.parametrize("checks_with_room", [0, 1], ids=["before the start", "during it"])
def test_a_full_disk_ends_the_start(tmp_path, monkeypatch, checks_with_room):
    (tmp_path / "neo4j/data/databases/system").mkdir(parents=True)  # Skips the admin tool.
    (tmp_path / "neo4j/password").write_text("not-in-use")
    free = iter([10**10] * checks_with_room)
    monkeypatch.setattr("shutil.disk_usage", lambda _: Mock(free=next(free, 0)))
    server = LocalServer(tmp_path)
    with pytest.raises(StoreError, match="free some space"):
        server.start()
    assert processes_of(server) == []


def test_status_and_stop_create_nothing(tmp_path):
    status = LocalServer(tmp_path).status()
    assert (status.running, status.uri, status.browser_url) == (False, None, None)
    assert not LocalServer(tmp_path).stop()
    assert list(tmp_path.iterdir()) == []


def test_unusable_paths_are_explained(tmp_path):
    file = tmp_path / "file"
    file.write_text("precious")
    with pytest.raises(StoreError, match="ROADMAINT_HOME"):
        LocalServer(file).start()
    for target, cause in [
        (file, "exists"),
        (tmp_path / "a/b", "no folder"),
        (tmp_path / "a", "no store"),
    ]:
        with pytest.raises(InputError, match=cause):
            LocalServer(tmp_path).backup(target)
    assert file.read_text() == "precious"
