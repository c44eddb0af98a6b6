"""Checks of the numbers that callers give. Messages name the flag, which the argument mirrors."""

import math
from collections.abc import Collection

from roadmaint.errors import InputError
from roadmaint.wording import flag


def at_least(least: int, **counts: int | None) -> None:
    for name, count in counts.items():
        if count is not None and (not isinstance(count, int) or count < least):
            raise InputError(f"{flag(name)} must be a whole number, {least} or more, not {count}.")


def not_negative(**amounts: float | None) -> None:
    for name, amount in amounts.items():
        if amount is not None and not 0 <= amount < math.inf:
            raise InputError(f"{flag(name)} must be a finite number, 0 or more, not {amount}.")


def one_of(choices: Collection[str], **given: str) -> None:
    for name, choice in given.items():
        if choice not in choices:
            raise InputError(f"{flag(name)} must be {' or '.join(choices)}, not {choice!r}.")


def relative_gap(gap: float) -> None:
    if not 0 < gap < 1:
        raise InputError(f"--gap must lie between 0 and 1, such as 1e-8, not {gap}.")
