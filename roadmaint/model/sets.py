"""Sets of works as integers: bit i stands for the i-th work of the file, or the i-th piece."""

from collections.abc import Iterable
from typing import NamedTuple


class Traffic(NamedTuple):
    """What a cost depends on, besides the works."""

    factor: float = 1.0  # of the demand
    kind: int = 0  # of a stage, where it matters: how many weekdays after stage 1 it begins
    matrix: int = 0  # of an equilibrium: see `Period`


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
