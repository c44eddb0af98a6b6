"""The estimated bound against the proved optimum, on seeded programmes searched briefly."""

import random
import statistics
from dataclasses import replace
from pathlib import Path

import cities

from roadmaint.costing.equilibria import EquilibriumCosts
from roadmaint.costing.stage_solver import Settings, StageSolver
from roadmaint.costing.threads import Threads
from roadmaint.deadline import Counter, Deadline
from roadmaint.errors import NoScheduleError
from roadmaint.loaders import City
from roadmaint.model.limits import Limits
from roadmaint.progress import SILENT
from roadmaint.scheduling.objective import Weights
from roadmaint.scheduling.planner import make_schedule
from roadmaint.scheduling.programme import Programme

CITIES = ("SiouxFalls", "siouxfalls-20"), ("Anaheim", "anaheim-30")


def trial(city: City, seed: int, share: float) -> tuple[float, float, float | None]:
    """The optimum, and what a search of this share of a proof's equilibria finds and estimates."""
    rng, lasting = random.Random(seed), seed % 4 > 1
    works = rng.sample(city.works, rng.randint(8, 9) if lasting else rng.randint(12, 16))
    works = [replace(work, duration=rng.randint(1, 3) if lasting else 1) for work in works]
    programme, found = Programme.of(works, Limits(3), "delay"), []
    deadline = Deadline(120)
    for method in ("stage-graph", "search"):
        solver = StageSolver(city.network, works, Settings(repeatable=deadline.clock.counts))
        costs = EquilibriumCosts(solver, workers=Threads(solver), clock=deadline.clock)
        schedule = make_schedule(
            programme, costs, method=method, deadline=deadline, progress=SILENT
        )
        assert schedule.proved or method == "search"
        found.append(Weights(schedule.programme, costs).objective(schedule.route.starts))
        deadline = Deadline(max(share * costs.ue_solved, 7 * len(works) + 10), clock=Counter())
    return found[0], found[1], schedule.estimated_bound


def main(shared: Path, first: int, count: int) -> None:
    loaded, results = [cities.city(shared, *names) for names in CITIES], []
    for seed in range(first, first + count):
        try:
            results.append(trial(loaded[seed % 2], seed, share=0.25))
        except NoScheduleError:
            continue
    errors = [bound / best - 1 for best, _, bound in results if bound is not None]
    print(
        f"{len(results)} programmes; the search missed the optimum by over 0.1% in "
        f"{sum(found > 1.001 * best for best, found, _ in results)}. A bound was estimated for "
        f"{len(errors)}, was over 0.1% too high in {sum(error > 0.001 for error in errors)}, and "
        "was "
        f"{statistics.median(map(abs, errors)):.2%} from the optimum in the median."
    )


if __name__ == "__main__":
    parser = cities.parser(__doc__)
    parser.add_argument("--first", type=int, default=3000, help="lower seeds set the allowances")
    parser.add_argument("--count", type=int, default=100)
    main(**vars(parser.parse_args()))
