"""100 booked works on Chicago Sketch over a year: five moves, `why`, and by day. 15 minutes."""

import random
import tempfile
import time
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import cities

from roadmaint.equilibrium.solver import Solver
from roadmaint.equilibrium.subgraph import Subgraph
from roadmaint.model.works import Restriction
from roadmaint.server import LocalServer

MONDAY = date(2027, 1, 4)


def write_register(shared: Path, path: Path) -> None:
    """Seeded works of 3 to 35 days, on the busiest links that can be closed."""
    network, rng = cities.city(shared, "Chicago-Sketch").network, random.Random(0)
    subgraph = Subgraph(network)
    flow = Solver(subgraph).solve(gap=1e-6).flow * (network.links.free_flow_time > 0)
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


def timed(home: str, *arguments: object) -> tuple[dict[str, Any], str]:
    began = time.perf_counter()
    answer, memory = cities.watched(cities.command, home, *arguments)
    return answer, f"{time.perf_counter() - began:.1f} s, {memory:,.0f} MB"


def plan(shared: Path, home: str, name: str, seconds: int, *flags: object) -> dict[str, Any]:
    """On a network of its own, so that no solved set is reused."""
    files = shared / "data/tntp/Chicago-Sketch", "--works", Path(home, "register.csv")
    cities.command(home, "load", *files, *cities.CHICAGO_FLAGS, "--name", name)
    limits = "--start", MONDAY, "--max-moves", 5, "--time-limit", seconds, *flags
    found, took = timed(home, "plan", "--network", name, "--name", name, *limits)
    print(
        f"{name}, limit {seconds} s: {took}; delay {found['total_delay']:,.0f} against "
        f"{found['booked_delay']:,.0f} as booked; {found['ue_solved']:,} equilibria",
        flush=True,
    )
    return found


def main() -> None:
    parser = cities.parser(__doc__)
    parser.add_argument("--long", type=int, default=600, help="seconds for the long search")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as home:
        write_register(options.shared, Path(home, "register.csv"))
        try:
            plan(options.shared, home, "compiling", 20, "--stages", 52)
            short = plan(options.shared, home, "short", 60, "--stages", 52)
            print("why:", timed(home, "why", "short", short["moves"][0]["work"])[1])
            plan(options.shared, home, "daily", 120, "--stages", 365, "--stage-days", 1)
            long = plan(options.shared, home, "long", options.long, "--stages", 52)
        finally:
            LocalServer(Path(home)).stop()
    print(
        f"The short search has {short['total_delay'] / long['total_delay']:.4f} x the delay of "
        f"the long one, and {short['booked_saving'] / long['booked_saving']:.3f} x its saving"
    )


if __name__ == "__main__":
    main()
