"""What works cost alone and in pairs, which is why a schedule is as it is."""

from typing import NamedTuple


class Interaction(NamedTuple):
    """Two works, by position. Both figures are None where together they cut trips off."""

    one: int
    other: int
    delay: float | None
    interaction: float | None  # their delay together, less their delays alone


class Impacts(NamedTuple):
    """Only what was truly costed."""

    alone: dict[int, float]  # by work's position: its delay
    pairs: tuple[Interaction, ...]
