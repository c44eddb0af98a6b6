"""100 booked works on Chicago Sketch over a year, against the release. About 35 minutes.

Five moves, `why`, and by day.
"""

import random
import tempfile
from collections.abc import Sequence
from datetime import date, timedelta
from functools import partial
from pathlib import Path

import cities
import release

from roadmaint.equilibrium.solver import Solver
from roadmaint.equilibrium.subgraph import Subgraph
from roadmaint.model.works import Restriction

MONDAY = date(2027, 1, 4)


def write_register(shared: Path, path: Path) -> None:
    """Seeded works of 3 to 35 days, on the busiest links that can be closed."""
    network, rng = cities.city(shared, "Chicago-Sketch").network, random.Random(0)
    subgraph = Subgraph(network)
    flow = Solver(subgraph).solve(gap=1e-6).flow.copy()
    flow[network.links.free_flow_time == 0] = 0  # zone connectors
    busiest = [
        a
        for a in flow.argsort()[::-1][:400].tolist()
        if not subgraph.graph.cut_off([Restriction(a)]).any()
    ]
    lines = ["work_id,link_id,capacity_factor,start,end"]
    for number, link in enumerate(rng.sample(busiest, 100), 1):
        days = rng.randint(3, 35)
        first = MONDAY + timedelta(rng.randint(0, 364 - days))
        cells = network.links.ids[link], rng.choice([0, 0.5]), first, first + timedelta(days - 1)
        lines.append(",".join(map(str, (f"W{number}", *cells))))
    path.write_text("\n".join(lines))


def plan(
    shared: Path, register: Path, flags: Sequence[object], side: release.Side, *, why: bool = False
) -> dict[str, release.Run]:
    """With no sets stored."""
    files = shared / "data/tntp/Chicago-Sketch", "--works", register
    side.run("load", *files, *cities.CHICAGO_FLAGS)
    runs = {"plan": side.run("plan", "--name", "year", "--start", MONDAY, "--max-moves", 5, *flags)}
    if why:  # of the same work on both sides, whichever each has moved
        runs["why"] = side.run("why", "year", "W1")
    side.run("delete", "--network", "Chicago-Sketch")
    return runs


def main() -> None:
    parser = cities.parser(__doc__)
    parser.add_argument("--short", type=int, default=60, help="seconds for the short search")
    parser.add_argument("--daily", type=int, default=120, help="for that by day; 0 for none")
    parser.add_argument("--long", type=int, default=600, help="for the long one; 0 for none")
    parser.add_argument(
        "--equilibria",
        type=int,
        default=1000,
        help="for a search of fixed effort, whose time can be compared; 0 for none",
    )
    parser.add_argument("--runs", type=int, default=1, help="of each, for medians")
    options = parser.parse_args()
    weekly, daily = ("--stages", 52), ("--stages", 365, "--stage-days", 1)
    searches = {
        "fixed effort": (*weekly, "--max-equilibria", options.equilibria),
        "short": (*weekly, "--time-limit", options.short),
        "daily": (*daily, "--time-limit", options.daily),
        "long": (*weekly, "--time-limit", options.long),
    }
    plans = {}
    with tempfile.TemporaryDirectory() as folder, release.sides() as both:
        write_register(options.shared, register := Path(folder, "register.csv"))
        for side in both:  # to compile the search
            plan(options.shared, register, (*weekly, "--max-equilibria", 200), side)
        for name, flags in searches.items():
            if not flags[-1]:
                continue
            job = partial(plan, options.shared, register, flags, why=name == "short")
            found = release.in_turns(both, job, options.runs)
            for label, pair in found.items():
                release.report(f"{name} ({flags[-2]} {flags[-1]}), {label}", *pair, "total_delay")
            plans[name] = found["plan"][0][0].answer
            now, then = (runs[0].answer["booked_delay"] for runs in found["plan"])
            print(f"  as booked, the delay is {now:,.0f} against {then:,.0f}", flush=True)
    if (short := plans.get("short")) and (long := plans.get("long")):
        print(
            f"The short search has {short['total_delay'] / long['total_delay']:.4f} x the delay of "
            f"the long one, and {short['booked_saving'] / long['booked_saving']:.3f} x its saving"
        )


if __name__ == "__main__":
    main()
