"""Where a stage is felt most."""

import numpy as np

from roadmaint.model.arrays import Floats
from roadmaint.model.costed import Effects

MOST_LINKS = 300
# Flows are far less exact than their total cost, so the smallest changes are noise.
_LEAST_SHARE_OF_CHANGE = 0.005
_LEAST_SHARE_OF_FLOW = 1e-4


def largest_effects(flow: Floats, open_flow: Floats) -> Effects:
    change = flow - open_flow
    size = np.abs(change)
    least = max(_LEAST_SHARE_OF_CHANGE * size.max(), _LEAST_SHARE_OF_FLOW * open_flow.max())
    links = np.argsort(-size, kind="stable")[:MOST_LINKS]
    links = links[size[links] > least]
    return Effects(tuple(links.tolist()), tuple(change[links].tolist()))
