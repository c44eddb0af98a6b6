"""The bundled examples."""

import shutil
from importlib.resources import as_file, files
from pathlib import Path

from roadmaint.api.loading import load
from roadmaint.api.planning import plan
from roadmaint.engine.connection import open_store
from roadmaint.engine.stored_plans import why_of_all
from roadmaint.equilibrium.compiling import compiling_meanwhile
from roadmaint.errors import InputError
from roadmaint.model.plan import Plan
from roadmaint.options.solving import DEFAULT_TIME_LIMIT
from roadmaint.progress import SILENT, Progress

NAME = "nguyen-dupuis-demo"
TOWN, TOWN_PLAN = "invented-fernwick", "fernwick-summer"


def demo(*, town: bool = False, progress: Progress = SILENT) -> Plan:
    """Load the paper's Nguyen-Dupuis network, and plan its five works two at a time.

    With `town`, find the three best moves in an invented town's register of booked works.
    """
    with as_file(files("roadmaint").joinpath("example")) as folder:
        with compiling_meanwhile(progress):
            path, name = (folder / "town", TOWN) if town else (folder, NAME)
            load(path, name=name, replace=True, progress=progress)
        if not town:
            return plan(NAME, name=NAME, max_concurrent=2, replace=True, progress=progress)
        found = plan(
            TOWN,
            name=TOWN_PLAN,
            replace=True,
            max_concurrent=3,
            stages=17,
            calendar=path / "calendar.csv",
            max_moves=3,
            max_shift=28,
            objective="money",
            value_of_time=15,
            currency="£",
            progress=progress,
        )
    with open_store(progress) as store:
        why_of_all(store, TOWN_PLAN, DEFAULT_TIME_LIMIT, progress, keep=True)
    return found


def copy_town(folder: Path) -> None:
    """Its files, to try things on. One that is there already is left as it is."""
    with as_file(files("roadmaint").joinpath("example", "town")) as town:
        try:
            folder.mkdir(exist_ok=True)
            for file in town.iterdir():
                if not (folder / file.name).exists():
                    shutil.copyfile(file, folder / file.name)
        except OSError as error:
            raise InputError(
                f"Can't write {folder}: {error.strerror}. Try another folder."
            ) from None
