"""What periods add to a proof, and options to a search, against the release. About 50 minutes."""

import csv
import statistics
import tempfile
from argparse import Namespace
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import cities
import release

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
    shared: Path, load: Sequence[object], flags: Sequence[object], side: release.Side
) -> dict[str, release.Run]:
    """With no sets stored."""
    side.run("load", shared / "data/tntp/Chicago-Sketch", *cities.CHICAGO_FLAGS, *load)
    run = side.run("plan", *flags)
    side.run("delete", "--network", "Chicago-Sketch")
    return {"plan": run}


def proofs(options: Namespace, both: release.Sides, periods: Path) -> None:
    works, seconds = ["--works", options.shared / "cases/chicago-20.csv"], []
    for label, load in (("no periods", works), ("six periods", [*works, "--periods", periods])):
        job = partial(plan, options.shared, load, ["-V", options.concurrent])
        now, then = release.in_turns(both, job, options.runs)["plan"]
        release.report(f"chicago-20, {label}", now, then, "total_delay")
        seconds.append(statistics.median(run.seconds for run in now))
    print(f"Six periods take {seconds[1] / seconds[0]:.2f} x the time of none", flush=True)


def searches(options: Namespace, both: release.Sides, periods: Path) -> None:
    with (options.shared / "cases/chicago-60.csv").open() as file:
        rows = list(csv.DictReader(file))
    works = periods.with_name("works.csv")
    load = ["--works", works, "--periods", periods]
    flags = ["-V", 4, "--stages", 30, "--objective", "money", "--value-of-time", 20]
    effort = ["--time-limit", options.seconds]
    if options.equilibria:
        effort = ["--max-equilibria", options.equilibria]
    choices = [list(OPTIONS)]
    if not options.only_mixed:
        choices += [[name] for name in OPTIONS]
    for names in choices:
        with works.open("w", newline="") as file:
            listed = [as_option(row, name) for name in names for row in rows]
            writer = csv.DictWriter(file, list(listed[0]))
            writer.writeheader()
            writer.writerows(listed)
        if names is choices[0]:
            for side in both:  # to compile the search
                plan(options.shared, load, [*flags, "--max-equilibria", 600], side)
        job = partial(plan, options.shared, load, [*flags, *effort])
        now, then = release.in_turns(both, job, options.runs)["plan"]
        chosen = list(now[0].answer["options"].values())
        mix = ", ".join(f"{chosen.count(name)} {name}" for name in names)
        release.report(f"chicago-60, {mix}", now, then, "total_money")


def main() -> None:
    parser = cities.parser(__doc__)
    parser.add_argument(
        "-V", "--concurrent", type=int, default=3, help="works at once in the proofs; 0 for none"
    )
    parser.add_argument("--seconds", type=int, default=300, help="for each search; 0 for none")
    parser.add_argument(
        "--equilibria", type=int, help="in place of --seconds, so that times can be compared"
    )
    parser.add_argument("--only-mixed", action="store_true", help="no search of one option alone")
    parser.add_argument("--runs", type=int, default=1, help="of each, for medians")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, release.sides() as both:
        (periods := Path(folder, "periods.csv")).write_text(PERIODS)
        if options.concurrent:
            proofs(options, both, periods)
        if options.seconds or options.equilibria:
            searches(options, both, periods)


if __name__ == "__main__":
    main()
