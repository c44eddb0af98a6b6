"""Recent solutions, kept so that each solve can start from the nearest."""

import threading
from collections import OrderedDict

import numpy as np

from roadmaint.equilibrium.solver import Snapshot
from roadmaint.model.arrays import Floats
from roadmaint.model.sets import StageKey, members

_MOST_BYTES = 600_000_000
_MOST_KEPT = 256
# Traffic drifts back to a reopened road over several rounds, but leaves a closed one in one.
_LIFTING = 1.5


class WarmStarts:
    """The open network, which stays, and the solutions last used. Threads may share it."""

    def __init__(self, open_network: Snapshot, disruption: Floats, *, share: float) -> None:
        """`disruption` is, by work, how much traffic it disturbs; two sets differ by its sum.

        `share` is of the memory for all warm starts.
        """
        self._disruption = disruption
        self._per_factor = 10 * float(disruption.max(initial=1.0))
        size = min(_MOST_KEPT, max(int(share * _MOST_BYTES) // max(open_network.nbytes, 1), 2))
        self._snapshots = [open_network] * size
        self._holds = np.zeros((size, len(disruption)))  # by slot and work: its disruption, or 0
        self._lifted = np.zeros(size)  # by slot: the distance back to the open network
        self._factors = np.full(size, open_network.factor)
        self._by_age = OrderedDict.fromkeys(range(1, size))
        self._lock = threading.Lock()

    def nearest(self, key: StageKey) -> Snapshot:
        chosen = members(key[0])
        with self._lock:
            shared = self._holds[:, chosen].sum(axis=1)
            distance = self._lifted - (1 + _LIFTING) * shared
            slot = int(
                np.argmin(distance + self._per_factor * np.abs(self._factors - key[1].factor))
            )
            if slot:
                self._by_age.move_to_end(slot)
            return self._snapshots[slot]

    def keep(self, key: StageKey, snapshot: Snapshot) -> None:
        chosen = members(key[0])
        disruption = self._disruption[chosen]
        with self._lock:
            slot = next(iter(self._by_age))
            self._by_age.move_to_end(slot)
            self._snapshots[slot] = snapshot
            self._holds[slot] = 0
            self._holds[slot, chosen] = disruption
            self._lifted[slot] = _LIFTING * disruption.sum()
            self._factors[slot] = key[1].factor
