"""A released commit, built beside this checkout so that both can be timed in one run."""

import compileall
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import cities

from roadmaint.server import LocalServer

COMMIT = "6af19df"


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


class Run(NamedTuple):
    """One whole command."""

    answer: dict[str, Any]
    seconds: float
    megabytes: float  # the command's peak, without Neo4j


class Side(NamedTuple):
    """This checkout or the release, on a store of its own, so that their formats may differ."""

    home: str
    code: Path | None

    def run(self, *arguments: object) -> Run:
        """Run a command, and measure it."""
        began = time.perf_counter()
        answer, megabytes = cities.measured(self.home, *arguments, code=self.code)
        return Run(answer, time.perf_counter() - began, megabytes)


Sides = tuple[Side, Side]


@contextmanager
def sides() -> Iterator[Sides]:
    """This checkout and the release, with their servers up and the solver compiled."""
    with released() as old, tempfile.TemporaryDirectory() as folder:
        both = Side(str(Path(folder, "now")), None), Side(str(Path(folder, "then")), old)
        try:
            for side in both:
                side.run("demo")
                side.run("delete", "--network", "nguyen-dupuis-demo")
            yield both
        finally:
            for side in both:
                LocalServer(Path(side.home)).stop()


def in_turns(
    both: Sides, job: Callable[[Side], dict[str, Run]], runs: int = 1
) -> dict[str, tuple[list[Run], list[Run]]]:
    """By label, this checkout's runs and the release's. They take turns to go first."""
    found = defaultdict[str, tuple[list[Run], list[Run]]](lambda: ([], []))
    for turn in range(runs):
        for at in (1, 0) if turn % 2 else (0, 1):
            for label, run in job(both[at]).items():
                found[label][at].append(run)
    return found


def report(label: str, now: Sequence[Run], then: Sequence[Run], objective: str) -> None:
    """Print medians, and this checkout's over the release's. `objective` is a key of the JSON."""

    def compared(read: Callable[[Run], float], form: str) -> str:
        mine, theirs = (statistics.median(map(read, runs)) for runs in (now, then))
        ratio = f"{mine / theirs:.4f} x" if theirs else "no ratio"
        return f"{form.format(mine)} against {form.format(theirs)}: {ratio}"

    print(f"{label}, against {COMMIT}")
    print("  time        ", compared(lambda run: run.seconds, "{:.2f} s"))
    print("  peak memory ", compared(lambda run: run.megabytes, "{:,.0f} MB"))
    for key in (objective, "ue_solved"):
        if key in now[0].answer:
            print(f"  {key:<12}", compared(partial(_figure, key), "{:,.0f}"))
    if "status" in now[0].answer:
        mine, theirs = ("/".join(sorted({r.answer["status"] for r in rs})) for rs in (now, then))
        print(f"  status       {mine} against {theirs}")
    sys.stdout.flush()


def _figure(key: str, run: Run) -> float:
    return float(run.answer[key])
