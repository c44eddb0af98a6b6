"""The paper's Figure 1: every schedule is a path from the start state to the end state."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class State:
    """What is left to do once `stage` stages are over."""

    stage: int
    remaining: tuple[str, ...]  # works not finished, those under way included
    cost_so_far: float  # shortest distance from the start
    cost_to_go: float  # shortest distance to the end
    under_way: tuple[str, ...] = ()
    time_left: tuple[int, ...] = ()  # stages, for each work under way
    moves_used: int | None = None  # where they are limited
    options: tuple[str, ...] | None = None  # for each work under way, where works have any


@dataclass(frozen=True, slots=True)
class Step:
    """One stage, between two states given by their positions."""

    source: int
    target: int
    works: tuple[str, ...]  # all that are under way in the stage, in file order; may be none
    weight: float  # may be negative
    slack: float  # never negative, and exactly 0 on a shortest way to the end
    optimal: bool
    price: float | None = None  # the part of `weight` that is for moves and options
    options: tuple[str, ...] | None = None  # for each of `works`, where works have any


@dataclass(frozen=True)
class StageGraph:
    """The first state is the start and the last is the end. Steps lead to later states."""

    states: tuple[State, ...]
    steps: tuple[Step, ...]
    complete: bool
