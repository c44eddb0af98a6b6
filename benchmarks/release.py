"""A released commit, built beside this checkout so that both can be timed in one run."""

import compileall
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

COMMIT = "fd069a0"


@contextmanager
def released(commit: str = COMMIT) -> Iterator[Path]:
    """The folder to put on PYTHONPATH. It runs on this environment's libraries."""
    with tempfile.TemporaryDirectory() as scratch:
        source, built = Path(scratch, "source.zip"), Path(scratch, "built")
        root = Path(__file__).parents[1]
        subprocess.run(["git", "-C", root, "archive", "-o", source, commit], check=True)
        pip = [sys.executable, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
        subprocess.run([*pip, "--no-deps", "--target", built, source], check=True)
        for folder in ("roadmaint", "cli", "cypher", "loaders"):  # as pip has done for the release
            compileall.compile_dir(root / folder, quiet=1)
        yield built
