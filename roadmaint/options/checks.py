"""Checks of the values that callers give. Messages name the flag, which the keyword mirrors."""

import sys
from collections.abc import Callable, Collection
from contextlib import suppress
from typing import Any, NoReturn
from zoneinfo import ZoneInfo

from roadmaint.errors import OptionError
from roadmaint.wording import flag

Check = Callable[[str, Any], None]  # given the keyword and its value

LARGEST_COUNT = 2**63 - 1  # that Neo4j can store
# For all that enters a cost. Products of several such amounts stay far inside a float's range.
LARGEST_AMOUNT = 1e15
SMALLEST_AMOUNT = 1e-9


def _refuse(name: str, value: object, complaint: str) -> NoReturn:
    raise OptionError(f"{flag(name)} {complaint}", name, value)


def whole_number(least: int, most: float = LARGEST_COUNT) -> Check:
    def check(name: str, count: object) -> None:
        if not isinstance(count, int) or count < least:
            _refuse(name, count, f"must be a whole number, {least} or more, not {count}.")
        if count > most:
            _refuse(name, count, f"can be {most:,} at most, not {count:,}.")

    return check


def not_negative(name: str, amount: float) -> None:
    """For a limit, which is only compared with, and so may be of any size."""
    if not 0 <= amount <= sys.float_info.max:
        _refuse(name, amount, f"must be a finite number, 0 or more, not {amount}.")


def up_to(most: float = LARGEST_AMOUNT, advice: str = "Check its unit.") -> Check:
    """For an amount that costs are made from."""

    def check(name: str, amount: float) -> None:
        not_negative(name, amount)
        if amount > most:
            _refuse(name, amount, f"can be {most:g} at most, not {amount:g}. {advice}")

    return check


def positive(name: str, amount: float) -> None:
    """For one that is also divided by."""
    up_to()(name, amount)
    if not amount:
        _refuse(name, amount, "must be above 0.")
    if amount < SMALLEST_AMOUNT:
        _refuse(name, amount, f"must be {SMALLEST_AMOUNT:g} or more, not {amount}. Check its unit.")


def share(name: str, amount: float) -> None:
    if not 0 < amount <= 1:
        _refuse(name, amount, f"must be above 0 and at most 1, such as 0.8, not {amount}.")
    positive(name, amount)


def one_of(choices: Collection[str], name: str, choice: object) -> None:
    if choice not in choices:
        _refuse(name, choice, f"must be {' or '.join(choices)}, not {choice!r}.")


def relative_gap(name: str, gap: float) -> None:
    if not 0 < gap < 1:
        _refuse(name, gap, f"must lie between 0 and 1, such as 1e-8, not {gap}.")


def currency_sign(name: str, text: str) -> None:
    if not 0 < len(text.strip()) <= 8 or not text.isprintable() or any(map(str.isdigit, text)):
        _refuse(name, text, "must be a symbol or a code, such as £ or USD.")


def time_zone_name(name: str, zone: str) -> None:
    with suppress(KeyError, ValueError, OSError):
        ZoneInfo(zone)
        return
    _refuse(
        name, zone, f"{zone!r} is unknown; examples are Europe/London, America/Phoenix and UTC."
    )


def code_page(name: str, encoding: str) -> None:
    with suppress(LookupError, ValueError):
        "a".encode(encoding)
        return
    _refuse(name, encoding, f"{encoding!r} is unknown; examples are cp1250 and shift_jis.")
