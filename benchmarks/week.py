"""What periods add to a proof, and what options gain in a search. About 25 minutes."""

import csv
import tempfile
import time
from pathlib import Path
from typing import Any

import cities
import release

from roadmaint.server import LocalServer

PERIODS = """period,days,hours,demand_factor
am,Mon-Fri,07:00-09:00,1.0
day,Mon-Fri,09:00-16:00,0.7
pm,Mon-Fri,16:00-19:00,0.95
weekend,Sat-Sun,07:00-19:00,0.6
evening,Mon-Sun,19:00-22:00,0.45
night,Mon-Sun,22:00-07:00,0.12
"""
COLUMNS = "option", "capacity_factor", "working_days", "working_hours", "duration", "cost"
OPTIONS = {  # each begins with the share that it takes of the capacity that the case's work takes
    "whole": (1, "", "", 1, 400_000),
    "half": (0.5, "", "", 2, 520_000),
    "nights": (1, "Mon-Fri", "20:00-05:00", 2, 880_000),
}


def as_option(row: dict[str, str], name: str) -> dict[str, object]:
    share, *rest = OPTIONS[name]
    left = 1 - share * (1 - float(row["capacity_factor"]))
    return {**row, **dict(zip(COLUMNS, (name, left, *rest), strict=True))}


def plan(
    shared: Path,
    home: str,
    works: Path,
    load: list[object],
    flags: list[object],
    code: Path | None = None,
) -> tuple[dict[str, Any], float]:
    """With no sets stored."""
    files = shared / "data/tntp/Chicago-Sketch", "--works", works
    cities.command(home, "load", *files, *cities.CHICAGO_FLAGS, *load, code=code)
    began = time.perf_counter()
    found = cities.command(home, "plan", "--network", "Chicago-Sketch", *flags, code=code)
    seconds = time.perf_counter() - began
    cities.command(home, "delete", "--network", "Chicago-Sketch", code=code)
    return found, seconds


def proofs(shared: Path, home: str, periods: list[object]) -> None:
    works = shared / "cases/chicago-20.csv"
    with release.released() as old:
        for code in (old, None):
            cities.command(home, "demo", code=code)
        _, before = plan(shared, home, works, [], ["-V", 3], old)
    for label, load in (("no periods", []), ("six periods", periods)):
        found, seconds = plan(shared, home, works, load, ["-V", 3])
        print(
            f"chicago-20, {label}: {found['status']} in {seconds:.1f} s, {seconds / before:.2f} x "
            f"{release.COMMIT}; {found['ue_solved']:,} equilibria",
            flush=True,
        )


def searches(shared: Path, home: str, periods: list[object], seconds: int) -> None:
    with (shared / "cases/chicago-60.csv").open() as file:
        rows = list(csv.DictReader(file))
    flags: list[object] = ["-V", 4, "--stages", 30, "--objective", "money", "--value-of-time", 20]
    for names in (list(OPTIONS), *([name] for name in OPTIONS)):
        with (works := Path(home, "works.csv")).open("w", newline="") as file:
            listed = [as_option(row, name) for name in names for row in rows]
            writer = csv.DictWriter(file, list(listed[0]))
            writer.writeheader()
            writer.writerows(listed)
        found, took = plan(shared, home, works, periods, [*flags, "--time-limit", seconds])
        chosen = list(found["options"].values())
        mix = ", ".join(f"{chosen.count(name)} {name}" for name in names)
        print(f"chicago-60, {mix}: {found['total_money']:,.0f} in {took:.0f} s", flush=True)


def main() -> None:
    parser = cities.parser(__doc__)
    parser.add_argument("--seconds", type=int, default=300, help="for each search; 0 for none")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as home:
        Path(home, "periods.csv").write_text(PERIODS)
        periods: list[object] = ["--periods", Path(home, "periods.csv")]
        try:
            proofs(options.shared, home, periods)
            if options.seconds:
                searches(options.shared, home, periods, options.seconds)
        finally:
            LocalServer(Path(home)).stop()


if __name__ == "__main__":
    main()
