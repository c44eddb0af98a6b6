"""One stage at a gap of 1e-8, from the open network's solution, against the release."""

import json
import os
import statistics
import subprocess
import sys
import time
from collections import defaultdict
from collections.abc import Sequence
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
KINDS = "one work", "a full stage"


def measure(shared: Path, network: str) -> dict[str, list[float]]:
    """With whichever roadmaint is on the path: seconds for each stage, and for a pass of trees."""
    works, size, count = CASES[network]
    city = cities.city(shared, network, works)
    solver = Solver(Subgraph(city.network))
    solver.solve(gap=1e-8)
    start, found = solver.snapshot(), defaultdict[str, list[float]](list)
    for kind, step in zip(KINDS, (1, size), strict=True):
        for first in range(0, step * count, step):
            held = combine(
                r for work in city.works[first : first + step] for r in work.restrictions
            )
            began = time.perf_counter()
            with suppress(StrandedError):
                found["cost"].append(solver.solve(held, gap=1e-8, start=start).total_cost)
                solved = time.perf_counter()
                solver.trip_costs()
                found["trees"].append(time.perf_counter() - solved)
                found[kind].append(solved - began)
    return found


def quickest(runs: Sequence[dict[str, list[float]]]) -> dict[str, float]:
    """The mean over the stages of each one's least value."""
    return {
        key: statistics.mean(map(min, zip(*(run[key] for run in runs), strict=True)))
        for key in runs[0]
    }


def main(shared: Path, against: str, runs: int, only: list[str] | None, child: bool) -> None:
    if child and only:
        print(json.dumps(measure(shared, only[0])))
        return

    def run(network: str, code: Path | None) -> dict[str, list[float]]:
        line = [sys.executable, __file__, "--child", "--only", network, "--shared", str(shared)]
        environment = os.environ | ({"PYTHONPATH": str(code)} if code else {})
        return dict(json.loads(subprocess.check_output(line, env=environment)))

    with release.released(against) as old:
        for network in only or CASES:
            pairs = [(run(network, None), run(network, old)) for _ in range(runs)]
            now, then = map(quickest, zip(*pairs, strict=True))
            print(f"{network}: costs differ by {abs(now['cost'] / then['cost'] - 1):.0e}")
            for kind in KINDS:
                mine, theirs = (f"{s[kind]:.4f} s, {s[kind] / s['trees']:.0f}" for s in (now, then))
                print(
                    f"  {kind}: {mine} passes of trees; {against}: {theirs} of its own. "
                    f"{then[kind] / now[kind]:.2f} x as fast",
                    flush=True,
                )


if __name__ == "__main__":
    parser = cities.parser(__doc__)
    parser.add_argument("--against", default=release.COMMIT, help="another commit to compare with")
    parser.add_argument("--runs", type=int, default=3, help="each stage's quickest counts")
    parser.add_argument("--only", choices=CASES, action="append")
    parser.add_argument("--child", action="store_true", help="time one network, and print JSON")
    main(**vars(parser.parse_args()))
