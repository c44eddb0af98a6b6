"""Which pieces may be in the stages that begin on each weekday."""

import numpy as np

from roadmaint.model.sets import members
from roadmaint.scheduling.programme import Programme


class Roster:
    """A job may have other pieces for each weekday, and those of two weekdays never meet.

    So tables of pairs go by weekday, and by the pieces' places in that weekday's list. The last
    place is left empty, and stands for any piece that is not on the list.
    """

    def __init__(self, programme: Programme) -> None:
        sets = [0] * programme.limits.weekdays
        for stage, capacity in programme.stages.items():
            sets[capacity.traffic.weekday] |= programme.possible[stage]
        self.pieces = list(map(members, sets))  # by weekday
        self.size = max(map(len, self.pieces)) + 1
        self.place = np.full((len(sets), len(programme.pieces)), self.size - 1, dtype=np.int64)
        for weekday, pieces in enumerate(self.pieces):
            self.place[weekday, pieces] = np.arange(len(pieces))
