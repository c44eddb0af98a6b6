"""One stage at a gap of 1e-8, from the open network's solution, against the release."""

import json
import math
import os
import statistics
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import cities
import release

from roadmaint.equilibrium.solver import Solver, StrandedError
from roadmaint.equilibrium.subgraph import Subgraph
from roadmaint.model.works import combine

CASES = {  # works, how many make a stage, and how many stages are timed
    "Chicago-Sketch": ("chicago-60", 4, 15),
    "Austin": ("austin-100", 5, 8),
    "Philadelphia.zip": ("philadelphia-40", 4, 5),
}


def measure(shared: Path, network: str) -> dict[str, float]:
    """With whichever roadmaint is on the path: mean seconds a stage, and for a pass of trees."""
    works, size, count = CASES[network]
    city = cities.city(shared, network, works)
    solver = Solver(Subgraph(city.network))
    solver.solve(gap=1e-8)
    start, found = solver.snapshot(), {"trees": math.inf, "cost": 0.0}
    for _ in range(3):
        solver.solve(gap=1e-8, start=start)
        began = time.perf_counter()
        solver.trip_costs()
        found["trees"] = min(found["trees"], time.perf_counter() - began)
    for kind, step in (("one work", 1), ("a full stage", size)):
        seconds = []
        for first in range(0, step * count, step):
            held = combine(
                r for work in city.works[first : first + step] for r in work.restrictions
            )
            began = time.perf_counter()
            with suppress(StrandedError):
                found["cost"] += solver.solve(held, gap=1e-8, start=start).total_cost
                seconds.append(time.perf_counter() - began)
        found[kind] = statistics.mean(seconds)
    return found


def main(shared: Path, against: str, runs: int, only: list[str] | None, child: bool) -> None:
    if child and only:
        print(json.dumps(measure(shared, only[0])))
        return

    def run(network: str, code: Path | None) -> dict[str, float]:
        line = [sys.executable, __file__, "--child", "--only", network, "--shared", str(shared)]
        environment = os.environ | ({"PYTHONPATH": str(code)} if code else {})
        return dict(json.loads(subprocess.check_output(line, env=environment)))

    with release.released(against) as old:
        for network in only or CASES:
            pairs = [(run(network, None), run(network, old)) for _ in range(runs)]
            now, then = (
                {key: min(each[key] for each in side) for key in side[0]}
                for side in zip(*pairs, strict=True)
            )
            print(f"{network}: costs differ by {abs(now['cost'] / then['cost'] - 1):.0e}")
            for kind in ("one work", "a full stage"):
                mine, theirs = (f"{s[kind]:.4f} s, {s[kind] / s['trees']:.0f}" for s in (now, then))
                print(
                    f"  {kind}: {mine} passes of trees; {against}: {theirs} of its own. "
                    f"{then[kind] / now[kind]:.2f} x as fast",
                    flush=True,
                )


if __name__ == "__main__":
    parser = cities.parser(__doc__)
    parser.add_argument("--against", default=release.COMMIT, help="another commit to compare with")
    parser.add_argument("--runs", type=int, default=2, help="the quickest counts")
    parser.add_argument("--only", choices=CASES, action="append")
    parser.add_argument("--child", action="store_true", help="time one network, and print JSON")
    main(**vars(parser.parse_args()))
