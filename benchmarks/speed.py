"""roadmaint against pytraf and AequilibraE: one cold solve, and a whole proved plan."""

import statistics
import tempfile
import time
from math import comb
from pathlib import Path

import cities
import peers
import psutil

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


def proved_plan(shared: Path, peer_seconds: float) -> None:
    cores = usable_cores()
    print(f"chicago-20, the whole command on {cores} cores, with the server up and no sets stored")
    flags = cities.CHICAGO_FLAGS
    works = shared / "cases" / "chicago-20.csv"
    with tempfile.TemporaryDirectory() as home:
        try:
            cities.command(
                home, "load", shared / "data/tntp/Chicago-Sketch", "--works", works, *flags
            )
            for label, most in (("first", 3), ("again", 3), ("then V = 2", 2)):
                began = time.perf_counter()
                plan = cities.command(home, "plan", "-V", most)
                seconds = time.perf_counter() - began
                print(
                    f"  {label:<11}{seconds:6.1f} s, {plan['status']}, delay "
                    f"{plan['total_delay']:,.0f}, {plan['ue_solved']:,} equilibria"
                )
                if label == "first":
                    peer = SETS * peer_seconds / cores
                    print(f"  {peer / seconds:.0f} x as fast as pytraf, at {peer:,.0f} s")
        finally:
            LocalServer(Path(home)).stop()


def main() -> None:
    shared = cities.parser(__doc__).parse_args().shared
    proved_plan(shared, cold_solves(shared))
    print(f"Load average: {psutil.getloadavg()[0]:.1f}")


if __name__ == "__main__":
    main()
