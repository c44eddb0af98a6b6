"""roadmaint against its release, pytraf and AequilibraE: a cold solve, and a proved plan."""

import statistics
from functools import partial
from math import comb
from pathlib import Path

import cities
import peers
import psutil
import release

from roadmaint.costing.threads import usable_cores

SETS = sum(comb(20, size) for size in (1, 2, 3))
COLD = "a cold solve"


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


def whole_commands(shared: Path, side: release.Side) -> dict[str, release.Run]:
    """With the server up and at first no sets stored."""
    files = shared / "data/tntp/Chicago-Sketch", "--works", shared / "cases/chicago-20.csv"
    commands = {
        "load": ("load", *files, *cities.CHICAGO_FLAGS),
        "V = 3, proved": ("plan", "-V", 3),
        "the same again": ("plan", "-V", 3),
        "then V = 2": ("plan", "-V", 2),
    }
    runs = {label: side.run(*arguments) for label, arguments in commands.items()}
    assert all(run.answer.get("status", "optimal") == "optimal" for run in runs.values())
    cold = side.run("assign")
    runs[COLD] = cold._replace(seconds=cold.answer["solve_seconds"])
    side.run("delete", "--network", "Chicago-Sketch")
    return runs


def against_release(shared: Path, runs: int) -> float:
    """Returns the seconds of the proved plan."""
    print(f"chicago-20 on {usable_cores()} cores: medians of {runs}")
    with release.sides() as both:
        for side in both:  # so that neither is timed while Neo4j compiles
            side.run("load", shared / "data/tntp/Chicago-Sketch")
            side.run("delete", "--network", "Chicago-Sketch")
        found = release.in_turns(both, partial(whole_commands, shared), runs)
    for label, pair in found.items():
        release.report(label, *pair, "total_cost" if label == COLD else "total_delay")
    return statistics.median(run.seconds for run in found["V = 3, proved"][0])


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
