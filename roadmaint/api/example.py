"""The bundled example."""

from importlib.resources import as_file, files

from roadmaint.api.loading import load
from roadmaint.api.planning import plan
from roadmaint.equilibrium.compiling import compiling_meanwhile
from roadmaint.model.plan import Plan
from roadmaint.progress import SILENT, Progress

NAME = "nguyen-dupuis-demo"


def demo(*, progress: Progress = SILENT) -> Plan:
    """Load the paper's Nguyen-Dupuis network, and plan its five works two at a time."""
    folder = files("roadmaint").joinpath("example")
    with compiling_meanwhile(progress), as_file(folder) as path:
        load(path, name=NAME, replace=True, progress=progress)
    return plan(NAME, name=NAME, max_concurrent=2, replace=True, progress=progress)
