"""Where a register's works lie on a network."""

from dataclasses import dataclass
from typing import NamedTuple

from roadmaint.model.arrays import Floats

SURE = 0.8  # a lower confidence is doubtful


@dataclass(frozen=True)
class Placed:
    """`confidence` ranks works for checking, from 0 to 1. It is no probability."""

    work_id: str
    links: tuple[str, ...]
    confidence: float
    reason: str = ""  # for any doubt
    name: str = ""
    streets: tuple[str, ...] = ()  # of those links
    corrected: bool = False  # by a person


@dataclass(frozen=True)
class Unplaced:
    work_id: str
    reason: str
    name: str = ""


class Sketch(NamedTuple):
    """Lines in metres east and north. A line of one point is a point."""

    work: list[Floats]
    chosen: list[Floats]
    around: list[tuple[Floats, str]]  # with their names
    focus: Floats  # the points that a map must show
    street: str  # as the register has it


@dataclass(frozen=True)
class Placement:
    """`skipped` are no works to plan: detours, crashes, and those that were cancelled."""

    network: str
    placed: tuple[Placed, ...]
    unplaced: tuple[Unplaced, ...]
    skipped: tuple[Unplaced, ...]
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]
