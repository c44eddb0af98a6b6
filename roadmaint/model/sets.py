"""Sets of works as integers: bit i stands for the i-th work of the file, or the i-th piece."""

from collections.abc import Iterable, Mapping
from itertools import accumulate
from operator import xor
from typing import NamedTuple


class Traffic(NamedTuple):
    """What a cost depends on, besides the works."""

    factor: float = 1.0  # of the demand
    weekday: int = 0  # of a stage, where it matters: how many weekdays after stage 1 it begins
    matrix: int = 0  # of an equilibrium: see `Period`
    stage: int = 0  # its number, if its days differ in demand or its clocks change


USUAL = Traffic()
StageKey = tuple[int, Traffic]


def members(works: int) -> list[int]:
    """The positions in a set, in file order."""
    found = []
    while works:
        lowest = works & -works
        found.append(lowest.bit_length() - 1)
        works ^= lowest
    return found


def set_of(positions: Iterable[int]) -> int:
    works = 0
    for position in positions:
        works |= 1 << position
    return works


def by_member(sets: Mapping[int, int], count: int) -> list[int]:
    """Turn sets round: for each member below `count`, the set of the keys whose sets hold it."""
    changes = [0] * count  # where a key's set begins to hold the members, or stops
    for key, own in sets.items():
        for member in members(own ^ own << 1):
            if member < count:
                changes[member] ^= 1 << key
    return list(accumulate(changes, xor))
