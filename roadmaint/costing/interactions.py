"""Guessing how two works interact from how each alone moves traffic."""

from collections.abc import Sequence

import numpy as np

from roadmaint.equilibrium.subgraph import Subgraph
from roadmaint.model.arrays import Floats
from roadmaint.model.works import Work


def guess_interactions(
    subgraph: Subgraph, works: Sequence[Work], open_flow: Floats, flows: Floats, delays: Floats
) -> Floats:
    """Three symmetric matrices by work, in units of cost. `flows` is by work and link.

    The first is high where two works push traffic onto the same crowded links. The second is high
    where one pushes traffic onto the other's links, and negative where it keeps traffic from them.
    The third is how much the two have to do with each other at all.
    """
    moved = flows - open_flow
    dearer = np.array(list(map(subgraph.queueing, flows))) - subgraph.queueing(open_flow)
    exposed = np.zeros_like(moved)
    for position, work in enumerate(works):
        links = [restriction.link for restriction in work.restrictions]
        dearer[position, links] = 0
        exposed[position, links] = delays[position] / max(open_flow[links].sum(), 1e-9)
    guesses = np.array(
        [dearer @ moved.T, exposed @ moved.T, (np.abs(dearer) + np.abs(exposed)) @ np.abs(moved).T]
    )
    return np.asarray(guesses + guesses.transpose(0, 2, 1))
