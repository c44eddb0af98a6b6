"""Getting the kernel ready ahead of its first use."""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from roadmaint.equilibrium.kernel import equilibrate
from roadmaint.equilibrium.passing import Closures
from roadmaint.equilibrium.solver import Solver
from roadmaint.equilibrium.subgraph import Subgraph
from roadmaint.jit import compiling, is_cached
from roadmaint.model.network import Demand, Links, Network, Nodes
from roadmaint.progress import SILENT, Progress


def compile_kernel(progress: Progress) -> None:
    """Load the kernel's machine code, or make it, so that no solve is timed with that."""
    if equilibrate.signatures:  # type: ignore[attr-defined]
        return
    with compiling("equilibrium", progress):
        solver = Solver(Subgraph(_one_road()))
        solver.solve(gap=1.0)
        solver.solve(gap=1.0, start=solver.snapshot(), passable=Closures((), ()))
        solver.trip_costs()


@contextmanager
def compiling_meanwhile(progress: Progress) -> Iterator[None]:
    """Have another process fill the cache, while this one waits on something else."""
    if is_cached(equilibrate):
        yield
        return
    line = [sys.executable, "-P", "-m", __name__]
    with subprocess.Popen(line, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as helper:
        try:
            progress.note("Compiling the equilibrium code in the background. This is done once.")
            yield
            with compiling("equilibrium", progress):
                helper.wait()  # if it failed, the first solve compiles, and says what is wrong
        finally:
            helper.kill()


def _one_road() -> Network:
    one, start, end = np.ones(1), np.zeros(1, dtype=np.int32), np.ones(1, dtype=np.int32)
    return Network(
        Nodes(("1", "2"), np.ones(2, dtype=np.bool_), np.zeros(2), np.zeros(2)),
        Links(("1",), start, end, one, one, one, one, one, one, one, ("",), ((),)),
        Demand(start, end, one),
    )


if __name__ == "__main__":
    compile_kernel(SILENT)
