"""Checks of the values that callers give. Messages name the flag, which the keyword mirrors."""

import math
from collections.abc import Callable, Collection
from typing import Any
from zoneinfo import ZoneInfo

from roadmaint.errors import InputError
from roadmaint.wording import flag

Check = Callable[[str, Any], None]  # given the keyword and its value

LARGEST_COUNT = 2**63 - 1  # that Neo4j can store


def whole_number(least: int, most: float = LARGEST_COUNT) -> Check:
    def check(name: str, count: object) -> None:
        if not isinstance(count, int) or count < least:
            raise InputError(f"{flag(name)} must be a whole number, {least} or more, not {count}.")
        if count > most:
            raise InputError(f"{flag(name)} can be {most:,} at most, not {count:,}.")

    return check


def not_negative(name: str, amount: float | None) -> None:
    if amount is not None and not 0 <= amount < math.inf:
        raise InputError(f"{flag(name)} must be a finite number, 0 or more, not {amount}.")


def positive(name: str, amount: float) -> None:
    not_negative(name, amount)
    if not amount:
        raise InputError(f"{flag(name)} must be above 0.")


def share(name: str, amount: float) -> None:
    if not 0 < amount <= 1:
        raise InputError(f"{flag(name)} must be above 0 and at most 1, such as 0.8, not {amount}.")


def one_of(choices: Collection[str], name: str, choice: object) -> None:
    if choice not in choices:
        raise InputError(f"{flag(name)} must be {' or '.join(choices)}, not {choice!r}.")


def relative_gap(name: str, gap: float) -> None:
    if not 0 < gap < 1:
        raise InputError(f"{flag(name)} must lie between 0 and 1, such as 1e-8, not {gap}.")


def currency_sign(name: str, text: str) -> None:
    if not 0 < len(text.strip()) <= 8 or not text.isprintable() or any(map(str.isdigit, text)):
        raise InputError(f"{flag(name)} must be a symbol or a code, such as £ or USD.")


def time_zone_name(name: str, zone: str) -> None:
    try:
        ZoneInfo(zone)
    except (KeyError, ValueError, OSError):
        raise InputError(
            f"{flag(name)} {zone!r} is unknown; examples are Europe/London, America/Phoenix and "
            "UTC."
        ) from None


def code_page(name: str, encoding: str) -> None:
    try:
        "a".encode(encoding)
    except (LookupError, ValueError):
        raise InputError(
            f"{flag(name)} {encoding!r} is unknown; examples are cp1250 and shift_jis."
        ) from None
