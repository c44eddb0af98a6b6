"""How time and memory grow with the network, and with the number of works.

Each figure comes from a process of its own. Memory is that process's peak.
"""

import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import cities
import peers

from roadmaint.costing.equilibria import EquilibriumCosts
from roadmaint.costing.stage_solver import Settings, StageSolver
from roadmaint.costing.threads import usable_cores
from roadmaint.deadline import Deadline
from roadmaint.equilibrium.compiling import compile_kernel
from roadmaint.model.limits import Limits
from roadmaint.progress import SILENT
from roadmaint.scheduling.planner import make_schedule
from roadmaint.scheduling.programme import Programme

NETWORKS = ["SiouxFalls", "Anaheim", "Berlin-MPF", "Chicago-Sketch", "Berlin-Center", "Austin"]
SLOW_FOR_THE_PEER = NETWORKS[-2:]


def apart(function: Callable[..., Any], *arguments: object) -> tuple[Any, float]:
    """The function's result, and the peak megabytes of a fresh process that ran it."""
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        return pool.submit(cities.watched, function, *arguments).result()


def solve(shared: Path, name: str, solver: Callable[..., peers.Solve]) -> peers.Solve:
    return solver(cities.city(shared, name).network, 1e-8)


def prove(shared: Path, count: int) -> tuple[float, int, str]:
    city = cities.city(shared, "Chicago-Sketch", "chicago-60")
    works = city.works[:count]
    compile_kernel(SILENT)
    began = time.perf_counter()
    costs = EquilibriumCosts(StageSolver(city.network, works, Settings()))
    programme = Programme.of(works, Limits(3), "delay")
    found = make_schedule(programme, costs, method="auto", deadline=Deadline(3600), progress=SILENT)
    return time.perf_counter() - began, costs.ue_solved, found.status


def main() -> None:
    parser = cities.parser(__doc__)
    parser.add_argument("--all", action="store_true", help="run pytraf on the largest two (slow)")
    options = parser.parse_args()
    print("A cold solve to 1e-8 on one thread")
    peer_seconds = {}
    for name in NETWORKS:
        network = cities.city(options.shared, name).network
        own, memory = apart(solve, options.shared, name, peers.roadmaint)
        line = f"  {name:<15}{len(network.links):>7,} links{len(network.demand):>8,} pairs"
        line += f"{own.seconds:8.3f} s{memory:6.0f} MB"
        if options.all or name not in SLOW_FOR_THE_PEER:
            peer, peer_memory = apart(solve, options.shared, name, peers.pytraf)
            peer_seconds[name] = peer.seconds
            line += f"; {peer.seconds / own.seconds:5.1f} x as fast as pytraf (gap {peer.gap:.0e}),"
            line += f" in {memory / peer_memory:.1f} x its memory"
        print(line, flush=True)
    print("Proving the first N works of chicago-60, three at a time, without the store")
    for count in (8, 14, 20, 26):
        (seconds, solved, status), memory = apart(prove, options.shared, count)
        peer = solved * peer_seconds["Chicago-Sketch"] / usable_cores()
        print(
            f"  N = {count:<3}{solved:>6,} sets{seconds:7.1f} s{memory:6.0f} MB, {status};"
            f" {peer / seconds:.0f} x as fast as pytraf on those sets",
            flush=True,
        )


if __name__ == "__main__":
    main()
