"""Getting the kernel ready ahead of its first use."""

import numpy as np

from roadmaint.equilibrium.kernel import equilibrate
from roadmaint.equilibrium.solver import Solver
from roadmaint.equilibrium.subgraph import Subgraph
from roadmaint.jit import compiling
from roadmaint.model.network import Demand, Links, Network, Nodes
from roadmaint.progress import Progress


def compile_kernel(progress: Progress) -> None:
    """Load the kernel's machine code, or make it, so that no solve is timed with that."""
    if equilibrate.signatures:  # type: ignore[attr-defined]
        return
    with compiling("equilibrium", progress):
        solver = Solver(Subgraph(_one_road()))
        solver.solve(gap=1.0)
        solver.solve(gap=1.0, start=solver.snapshot())
        solver.trip_costs()


def _one_road() -> Network:
    one, start, end = np.ones(1), np.zeros(1, dtype=np.int32), np.ones(1, dtype=np.int32)
    return Network(
        Nodes(("1", "2"), np.ones(2, dtype=np.bool_), np.zeros(2), np.zeros(2)),
        Links(("1",), start, end, one, one, one, one, one, one, ("",), ((),)),
        Demand(start, end, one),
    )
