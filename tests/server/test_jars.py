"""Downloads, from a Maven mirror on loopback that can be made to misbehave."""

import errno
import hashlib
import threading
from concurrent.futures import ThreadPoolExecutor
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

from roadmaint.errors import InputError, StoreError
from roadmaint.server import LocalServer
from roadmaint.server.jars import ATTEMPTS, Jar, fetch, listed_jars, neo4j_version

CONTENT = b"not really a jar" * 1000
JAR = Jar(hashlib.sha256(CONTENT).hexdigest(), "org.example", "roads", "1.0", "linux")
JAR_PATH = "/org/example/roads/1.0/roads-1.0-linux.jar"


class Mirror(BaseHTTPRequestHandler):
    def do_GET(self):
        if self.path != JAR_PATH:
            self.send_error(404)
            return
        self.server.downloads += 1
        fault = self.server.faults.pop(0) if self.server.faults else None
        if fault == "absent":
            self.send_error(404)
            return
        if isinstance(fault, tuple):
            self.send_response(fault[0])
            self.send_header("Retry-After", fault[1])
            self.send_header("Content-Length", "0")
            self.end_headers()
            return
        self.send_response(200)
        self.send_header("Content-Length", str(len(CONTENT)))
        self.end_headers()
        self.wfile.write({"cut": CONTENT[:100], "altered": CONTENT[::-1], None: CONTENT}[fault])

    def log_message(self, *arguments):
        pass


@pytest.fixture
def mirror(monkeypatch):
    with ThreadingHTTPServer(("127.0.0.1", 0), Mirror) as server:
        server.downloads, server.faults = 0, []
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        url = f"http://user:s3cret@127.0.0.1:{server.server_port}/"
        monkeypatch.setenv("ROADMAINT_MAVEN_MIRROR", url)
        yield server
        server.shutdown()


def test_the_list_holds_the_server_and_browser_under_distinct_names():
    jars = listed_jars()
    assert {"neo4j", "neo4j-browser"} <= {jar.artifact for jar in jars}
    assert len({jar.filename for jar in jars}) == len(jars)
    assert neo4j_version().startswith("5.26.")


def test_commands_at_once_share_one_download(mirror, tmp_path):
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(lambda _: fetch([JAR], tmp_path), range(3)))
    fetch([JAR], tmp_path)
    assert mirror.downloads == 1
    assert (tmp_path / JAR.filename).read_bytes() == CONTENT


@pytest.mark.parametrize(
    ("fault", "cause"),
    [("cut", "connection failed"), ("altered", "wrong SHA-256"), ("absent", "does not serve")],
)
def test_a_broken_download_leaves_nothing_and_the_next_run_recovers(mirror, tmp_path, fault, cause):
    mirror.faults = [fault] * (ATTEMPTS + 1)
    with pytest.raises(StoreError, match=f"roads 1.0.*{cause}.*ROADMAINT_MAVEN_MIRROR") as caught:
        fetch([JAR], tmp_path)
    assert "s3cret" not in str(caught.value)
    assert list(tmp_path.rglob("*.jar")) == []

    fetch([JAR], tmp_path)  # Meets the fault once more, and tries again by itself.
    assert (tmp_path / JAR.filename).read_bytes() == CONTENT


@pytest.mark.parametrize(
    ("status", "retry_after", "cause", "tries"),
    [
        (401, "", "another login", 1),
        (503, "0", "busy or down", ATTEMPTS),
        (503, "Wed, 21 Oct 2015 07:28:00 GMT", "busy or down", ATTEMPTS),
        (429, "Fri, 01 Jan 2100 00:00:00 GMT", "asks for a wait", 1),
    ],
)
def test_a_refusal_is_named_for_what_it_is(mirror, tmp_path, status, retry_after, cause, tries):
    mirror.faults = [(status, retry_after)] * ATTEMPTS
    with pytest.raises(StoreError, match=cause):
        fetch([JAR], tmp_path)
    assert mirror.downloads == tries


def test_a_damaged_jar_and_a_killed_download_are_replaced(mirror, tmp_path):
    (tmp_path / JAR.filename).write_bytes(CONTENT[:100])
    leftover = tmp_path / f"partial/0{JAR_PATH}"
    leftover.parent.mkdir(parents=True)
    leftover.write_bytes(CONTENT[:100])
    fetch([JAR], tmp_path)
    assert [path.read_bytes() for path in tmp_path.rglob("*.jar")] == [CONTENT]


def test_a_mirror_that_is_no_url_is_refused(monkeypatch, tmp_path):
    monkeypatch.setenv("ROADMAINT_MAVEN_MIRROR", "my-mirror")
    with pytest.raises(InputError, match="ROADMAINT_MAVEN_MIRROR must begin"):
        fetch([JAR], tmp_path)


def test_a_full_disk_is_not_blamed_on_the_network(mirror, monkeypatch, tmp_path):
    make_folder = Path.mkdir

    def make_until_full(path, *arguments, **options):
        if "partial" in path.parts:
            raise OSError(errno.ENOSPC, "No space left on device")
        make_folder(path, *arguments, **options)

    monkeypatch.setattr("roadmaint.server.jars.listed_jars", lambda: [JAR])
    monkeypatch.setattr("roadmaint.server.jars.neo4j_version", lambda: JAR.version)
    monkeypatch.setattr(Path, "mkdir", make_until_full)
    monkeypatch.setenv("ROADMAINT_CACHE", str(tmp_path / "cache"))
    with pytest.raises(StoreError, match=r"No space left on device\. Free some disk space"):
        LocalServer(tmp_path).start()
