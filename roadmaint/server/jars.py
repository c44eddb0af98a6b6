"""Neo4j's jars: fetched once into the user's cache, and checked against the hashes we ship."""

import hashlib
import os
import shutil
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from importlib import resources
from pathlib import Path
from typing import NamedTuple

import platformdirs

from roadmaint.errors import InputError, StoreError
from roadmaint.progress import SILENT, Progress
from roadmaint.server.files import locked

THREADS = 4
ATTEMPTS = 3
BROWSER = "neo4j-browser"


class Jar(NamedTuple):
    """A Maven artifact and the hash that it must have."""

    sha256: str
    group: str
    artifact: str
    version: str
    classifier: str = ""

    @property
    def filename(self) -> str:
        """A name that is unique across groups."""
        parts = (self.group, self.artifact, self.version, self.classifier)
        return "-".join(filter(None, parts)) + ".jar"

    @property
    def location(self) -> str:
        """Its path in a Maven repository."""
        name = "-".join(filter(None, (self.artifact, self.version, self.classifier)))
        return f"{self.group.replace('.', '/')}/{self.artifact}/{self.version}/{name}.jar"


def listed_jars() -> list[Jar]:
    """Return the jars of the server and of Neo4j Browser."""
    text = resources.files("roadmaint.server").joinpath("jars.txt").read_text(encoding="utf-8")
    rows = (line.split() for line in text.splitlines() if not line.startswith("#"))
    return [Jar(sha256, *coordinates.split(":")) for coordinates, sha256 in rows]


def neo4j_version() -> str:
    """Return the release of Neo4j that the listed jars make up."""
    return next(jar.version for jar in listed_jars() if jar.artifact == "neo4j")


def class_path(*, browser: bool = False, progress: Progress = SILENT) -> str:
    """Return Java's class path for the server, after fetching whatever is missing or damaged."""
    cache = os.environ.get("ROADMAINT_CACHE") or platformdirs.user_cache_dir("roadmaint", False)
    jars = listed_jars()
    parts = {f"neo4j-{neo4j_version()}": [jar for jar in jars if jar.artifact != BROWSER]}
    if browser:
        parts[BROWSER] = [jar for jar in jars if jar.artifact == BROWSER]
        if not cache.isascii():
            progress.note(
                f"Neo4j Browser may not load from {cache}. If its page is not found, set "
                "ROADMAINT_CACHE to a folder without accents in its path, and restart the server."
            )
    entries = []
    for name, members in parts.items():
        # Java loads all that is in a folder, so each list of jars needs a folder of its own.
        digest = hashlib.sha256("".join(jar.sha256 for jar in members).encode()).hexdigest()
        folder = Path(cache).expanduser().resolve() / f"{name}-{digest[:8]}"
        fetch(members, folder, progress)
        entries.append(str(folder / "*"))
    return os.pathsep.join(entries)


def fetch(jars: Sequence[Jar], folder: Path, progress: Progress = SILENT) -> None:
    """Make `folder` hold an intact copy of each jar. What is already there is kept."""
    missing = [jar for jar in jars if not _is_intact(folder / jar.filename, jar)]
    if not missing:
        return
    folder.mkdir(parents=True, exist_ok=True)
    with locked(folder / "lock", progress, "Waiting for another command to download Neo4j"):
        missing = [jar for jar in missing if not _is_intact(folder / jar.filename, jar)]
        scratch = folder / "partial"
        shutil.rmtree(scratch, ignore_errors=True)
        try:
            if missing:
                progress.note(
                    f"Downloading Neo4j Community (GPL-3) to {folder}. This is done once."
                )
                _download_all(missing, folder, scratch, progress)
        finally:
            shutil.rmtree(scratch, ignore_errors=True)


def _is_intact(path: Path, jar: Jar) -> bool:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest() == jar.sha256
    except FileNotFoundError:
        return False


def _download_all(jars: Sequence[Jar], folder: Path, scratch: Path, progress: Progress) -> None:
    from jgo.constants import MAVEN_CENTRAL_URL

    mirror = os.environ.get("ROADMAINT_MAVEN_MIRROR", "").strip().rstrip("/")
    if mirror and not mirror.startswith(("http://", "https://")):
        raise InputError("ROADMAINT_MAVEN_MIRROR must begin with https:// or http://.")
    scratch.mkdir()
    pool, repository = ThreadPoolExecutor(THREADS), mirror or MAVEN_CENTRAL_URL
    try:
        downloads = [pool.submit(_download, jar, folder, scratch, repository) for jar in jars]
        for done, download in enumerate(as_completed(downloads), start=1):
            download.result()
            progress.step("Downloading Neo4j", done, len(jars))
    finally:
        pool.shutdown(cancel_futures=True)


def _download(jar: Jar, folder: Path, scratch: Path, repository: str) -> None:
    """Fetch one jar. It takes its name in `folder` only once it is known to be whole."""
    from roadmaint.server.download import Failure, download  # slow to import

    for tries_left in reversed(range(ATTEMPTS)):
        answer = download(f"{repository}/{jar.location}")
        if isinstance(answer, bytes) and hashlib.sha256(answer).hexdigest() == jar.sha256:
            (scratch / jar.filename).write_bytes(answer)
            (scratch / jar.filename).replace(folder / jar.filename)
            return
        cause, wait = (
            answer if isinstance(answer, Failure) else ("what arrived has the wrong SHA-256", 0.0)
        )
        if wait is None or not tries_left:
            break
        time.sleep(wait)
    raise StoreError(
        f"Could not download {jar.artifact} {jar.version}, a part of Neo4j: {cause}. "
        "Check the network and run the command again; finished files are kept. Or name a Maven "
        "mirror in ROADMAINT_MAVEN_MIRROR, or a Neo4j server of your own in NEO4J_URI."
    )
