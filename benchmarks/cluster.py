"""chicago-20 on threads, on a Dask cluster on loopback, with a worker killed, and killed itself."""

import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

import cities
import psutil

from roadmaint.server import LocalServer

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.cluster import dask_cluster


class Runs:
    """Sets are never shared between network names, so each run loads the city under its own."""

    def __init__(self, shared: Path, home: str) -> None:
        self.home = home
        works = shared / "cases" / "chicago-20.csv"
        self._files = shared / "data/tntp/Chicago-Sketch", "--works", works, *cities.CHICAGO_FLAGS

    def load(self, name: str) -> list[object]:
        cities.command(self.home, "load", *self._files, "--name", name)
        return ["plan", "--network", name, "-V", 3]

    def plan(self, label: str, arguments: list[object], threads_seconds: float = 0) -> float:
        began = time.perf_counter()
        plan = cities.command(self.home, *arguments)
        seconds = time.perf_counter() - began
        ratio = f", {seconds / threads_seconds:.2f} x the threads' time" if threads_seconds else ""
        print(
            f"{label:<34}{seconds:5.1f} s, {plan['status']}, delay {plan['total_delay']:,.0f}, "
            f"{plan['ue_solved']:,} equilibria{ratio}; load average {psutil.getloadavg()[0]:.1f}",
            flush=True,
        )
        return seconds


def compare(runs: Runs) -> None:
    local = runs.plan("two threads", [*runs.load("threads"), "--workers", 2])
    with dask_cluster(Path(runs.home)) as (address, _, workers):
        runs.plan("two workers", [*runs.load("cluster"), "--scheduler", address], local)
        arguments = [*runs.load("one lost"), "--scheduler", address]
        threading.Timer(local / 2, workers[0].kill).start()
        runs.plan("two workers, one killed midway", arguments, local)
    arguments = runs.load("resumed")
    try:
        cities.command(runs.home, *arguments, kill_after=2 * local / 3)
    except subprocess.TimeoutExpired:
        runs.plan("again, after a kill at two thirds", arguments, local)
    else:
        sys.exit("The plan ended before it could be killed.")


def main() -> None:
    shared = cities.parser(__doc__).parse_args().shared
    with tempfile.TemporaryDirectory() as home:
        try:
            compare(Runs(shared, home))
        finally:
            LocalServer(Path(home)).stop()


if __name__ == "__main__":
    main()
