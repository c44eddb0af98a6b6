"""The cases too large to prove, each as a whole command on an empty store. About 45 minutes."""

import tempfile
import time
from pathlib import Path

import cities
import psutil

from roadmaint.server import LocalServer

CASES = {  # network, V, stages, time limit
    "chicago-60": ("Chicago-Sketch", 4, None, 120),
    "bosch-siouxfalls-76": ("SiouxFalls", 9, 73, 300),
    "bosch-anaheim-80": ("Anaheim", 9, 77, 300),
    "berlin-40": ("Berlin-Center", 3, None, 900),
    "austin-100": ("Austin", 5, None, 900),
}


def run(shared: Path, case: str, home: str) -> None:
    network, most, stages, limit = CASES[case]
    flags = cities.CHICAGO_FLAGS if network == "Chicago-Sketch" else []
    files = shared / "data/tntp" / network, "--works", shared / "cases" / f"{case}.csv"
    cities.command(home, "load", *files, "--name", case, *flags)
    limits = ["-V", most, "--time-limit", limit, *(["--stages", stages] if stages else [])]
    began = time.perf_counter()
    plan, memory = cities.watched(cities.command, home, "plan", "--network", case, *limits)
    print(
        f"{case}: {plan['status']}, delay {plan['total_delay']:,.0f}, bound "
        f"{plan['lower_bound']:,.0f}, file order {plan['file_order_delay']:,.0f}, saving "
        f"{plan['saving'] / plan['file_order_delay']:.1%}; {plan['ue_solved']:,} equilibria in "
        f"{time.perf_counter() - began:.0f} of {limit} s, {memory:,.0f} MB, load average "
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
