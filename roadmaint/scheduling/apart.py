"""Which pieces are never in one stage, by `not_with` and by chains of `after`."""

from collections.abc import Mapping, Sequence
from itertools import product

from roadmaint.model.sets import members, set_of
from roadmaint.timing.footprints import WHOLE_STAGE, Footprint, Piece


class Order:
    """What `after` means for the stages of two works."""

    def __init__(self, footprints: Sequence[Sequence[Footprint]], stage_minutes: int) -> None:
        """`footprints` is by work."""
        self._latest_begin = [max((f.begins for f in own), default=0) for own in footprints]
        self._earliest_end = [
            min((f.ends - (f.length - 1) * stage_minutes for f in own), default=stage_minutes)
            for own in footprints
        ]

    def may_share(self, earlier: int, later: int) -> bool:
        """Whether one work may end, and the other then begin, within one stage."""
        return self._earliest_end[earlier] <= self._latest_begin[later]


def pieces_apart(
    pieces: Sequence[Piece],
    pieces_of: Sequence[int],
    not_with: Sequence[int],
    follows: Mapping[int, Sequence[int]],
    order: Order,
) -> list[int]:
    """By piece. `pieces_of` and `not_with` are sets by work; `follows` lists its forerunners."""
    apart = [0] * len(pieces)
    own = list(map(members, pieces_of))
    whole = list(pieces_of)  # by work: the pieces that none of its own is ever with

    def keep_apart(one: int, other: int) -> None:
        apart[one] |= 1 << other
        apart[other] |= 1 << one

    for work, others in enumerate(not_with):
        for one, other in product(own[work], [p for w in members(others) for p in own[w]]):
            excused = pieces[one].excused and pieces[other].excused
            if pieces[one].minutes & pieces[other].minutes and not excused:
                keep_apart(one, other)
    for later, forerunners in follows.items():
        for earlier in forerunners:
            if not order.may_share(earlier, later):
                whole[earlier] |= pieces_of[later]
                whole[later] |= pieces_of[earlier]
                continue
            for one, other in product(own[earlier], own[later]):
                if _ends_too_late(pieces[one].minutes, pieces[other].minutes):
                    keep_apart(one, other)
    for work, shunned in enumerate(whole):
        for piece in own[work]:
            apart[piece] |= shunned & ~set_of([piece])
    return apart


def _ends_too_late(earlier: int, later: int) -> bool:
    """Whether one set of minutes is known to end after the other begins."""
    if WHOLE_STAGE in (earlier, later) or not later:
        return False
    first_of_later = (later & -later).bit_length() - 1
    return earlier.bit_length() > first_of_later
