"""roadmaint against its release, pytraf and AequilibraE: a cold solve, and a proved plan."""

import statistics
import tempfile
import time
from itertools import cycle, islice
from math import comb
from pathlib import Path

import cities
import peers
import psutil
import release

from roadmaint.costing.threads import usable_cores
from roadmaint.server import LocalServer

SETS = sum(comb(20, size) for size in (1, 2, 3))


def cold_solves(shared: Path) -> float:
    """Returns pytraf's seconds."""
    network = cities.city(shared, "Chicago-Sketch").network
    print("A cold solve of Chicago Sketch on one thread")
    seconds = {}
    # Frank-Wolfe methods do not reach 1e-8 in any useful time.
    for peer, gap, runs in ((peers.pytraf, 1e-8, 3), (peers.aequilibrae, 1e-6, 1)):
        for solver, count in ((peers.roadmaint, 9), (peer, runs)):
            solves = [solver(network, gap) for _ in range(count)]
            seconds[solver] = statistics.median(solve.seconds for solve in solves)
            print(
                f"  {solver.__name__:<12} to {gap:.0e}: {seconds[solver]:7.3f} s, median of "
                f"{count}; gap {solves[0].gap:.1e}, total cost {solves[0].total_cost:,.0f}"
            )
        print(f"  {seconds[peer] / seconds[peers.roadmaint]:.0f} x as fast as {peer.__name__}")
    return seconds[peers.pytraf]


def whole_commands(shared: Path, home: str, code: Path | None) -> dict[str, float]:
    """Seconds for each, with the server up and at first no sets stored."""
    files = shared / "data/tntp/Chicago-Sketch", "--works", shared / "cases/chicago-20.csv"
    commands = {
        "load": ("load", *files, *cities.CHICAGO_FLAGS),
        "V = 3, proved": ("plan", "-V", 3),
        "the same again": ("plan", "-V", 3),
        "then V = 2": ("plan", "-V", 2),
    }
    seconds = {}
    for label, arguments in commands.items():
        began = time.perf_counter()
        answer = cities.command(home, *arguments, code=code)
        seconds[label] = time.perf_counter() - began
        assert answer.get("status", "optimal") == "optimal"
    seconds["a cold solve"] = cities.command(home, "assign", code=code)["solve_seconds"]
    cities.command(home, "delete", "--network", "Chicago-Sketch", code=code)
    return seconds


def against_release(shared: Path, runs: int) -> float:
    """Returns the seconds of the proved plan."""
    print(f"chicago-20 on {usable_cores()} cores, against {release.COMMIT}: medians of {runs}")
    with release.released() as old, tempfile.TemporaryDirectory() as home:
        try:
            for code in (None, old):  # so that neither is timed while it, or Neo4j, compiles
                cities.command(home, "demo", code=code)
                cities.command(home, "load", shared / "data/tntp/Chicago-Sketch", code=code)
                cities.command(home, "delete", "--network", "Chicago-Sketch", code=code)
            cities.command(home, "delete", "--network", "nguyen-dupuis-demo")
            orders = islice(cycle([(None, old), (old, None)]), runs)  # the server keeps warming up
            pairs = [{c: whole_commands(shared, home, c) for c in order} for order in orders]
        finally:
            LocalServer(Path(home)).stop()
    medians = {
        label: [statistics.median(pair[side][label] for pair in pairs) for side in (None, old)]
        for label in pairs[0][None]
    }
    for label, (now, then) in medians.items():
        print(f"  {label:<16}{now:7.3f} s, against {then:7.3f} s: {now / then:.2f} x its time")
    return medians["V = 3, proved"][0]


def main() -> None:
    parser = cities.parser(__doc__)
    parser.add_argument("--runs", type=int, default=6)
    parser.add_argument("--no-peers", action="store_true", help="compare with the release alone")
    options = parser.parse_args()
    seconds = against_release(options.shared, options.runs)
    if not options.no_peers:
        peer = SETS * cold_solves(options.shared) / usable_cores()
        print(f"The proved plan is {peer / seconds:.0f} x as fast as pytraf, at {peer:,.0f} s")
    print(f"Load average: {psutil.getloadavg()[0]:.1f}")


if __name__ == "__main__":
    main()
