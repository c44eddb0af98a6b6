"""Sets of works as integers: bit i stands for the i-th work of the file."""

from collections.abc import Iterable

# What a stage's cost depends on: the works under way, and the stage's demand factor.
StageKey = tuple[int, float]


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
