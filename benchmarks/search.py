"""The cases too large to prove, each as a whole command on an empty store. About 45 minutes."""

import tempfile
import time
from pathlib import Path

import cities
import psutil

from roadmaint.server import LocalServer

CASES = {  # the case's works, its network, and the flags of `plan`
    "chicago-60": ("Chicago-Sketch", "-V 4 --good-enough 0.5"),
    "austin-100": ("Austin", "-V 5 --time-limit 600"),
    "philadelphia-40": ("Philadelphia.zip", "-V 4 --time-limit 600"),
    "bosch-siouxfalls-76": ("SiouxFalls", "-V 9 --stages 73 --time-limit 300"),
    "bosch-anaheim-80": ("Anaheim", "-V 9 --stages 77 --time-limit 300"),
    "berlin-40": ("Berlin-Center", "-V 3 --time-limit 600"),
}


def run(shared: Path, case: str, home: str) -> None:
    network, limits = CASES[case]
    flags = cities.flags(network)
    files = shared / "data/tntp" / network, "--works", shared / "cases" / f"{case}.csv"
    cities.command(home, "load", *files, "--name", case, *flags)
    began = time.perf_counter()
    plan, memory = cities.watched(cities.command, home, "plan", "--network", case, *limits.split())
    gap = "none" if plan["estimated_gap"] is None else f"{plan['estimated_gap']:.2%}"
    print(
        f"{case}: {plan['status']}, delay {plan['total_delay']:,.0f}, estimated gap "
        f"{gap}, file order {plan['file_order_delay']:,.0f}, saving "
        f"{plan['saving'] / plan['file_order_delay']:.1%}; {plan['ue_solved']:,} equilibria in "
        f"{time.perf_counter() - began:.0f} s ({limits}), {memory:,.0f} MB, load average "
        f"{psutil.getloadavg()[1]:.1f}",
        flush=True,
    )


def main() -> None:
    parser = cities.parser(__doc__)
    parser.add_argument("--only", choices=CASES, action="append", help="run just this case")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as home:
        try:
            for case in options.only or CASES:
                run(options.shared, case, home)
        finally:
            LocalServer(Path(home)).stop()


if __name__ == "__main__":
    main()
