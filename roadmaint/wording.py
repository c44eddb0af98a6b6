"""Small phrases that messages share."""

from collections.abc import Iterable, Sequence
from datetime import date

_UNITS = (("years", 365.25 * 86400), ("days", 86400), ("hours", 3600), ("minutes", 60))
_LONGEST_QUOTE = 60


def duration(seconds: float) -> str:
    for unit, size in _UNITS:
        if seconds >= 2 * size:
            return f"{seconds / size:,.0f} {unit}"
    return f"{seconds:.0f} s"


def quote(text: str) -> str:
    """Show a user's text briefly, with its control characters escaped."""
    return repr(text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…")


def listing(items: Sequence[str], *, most: int = 12) -> str:
    """A, B and C. Of more than `most`, the last are counted."""
    if len(items) > most:
        items = [*items[: most - 2], f"{len(items) - most + 2:,} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def quoted(texts: Iterable[str], *, most: int = 8) -> str:
    """A `listing` of users' texts."""
    return listing(list(map(quote, texts)), most=most)


def counted(count: float, noun: str) -> str:
    return f"{count:,.12g} {noun}{'' if count == 1 else 's'}"


def amount(value: float) -> str:
    """Whole numbers, unless that would leave fewer than four figures."""
    decimals = 0 if abs(value) >= 1000 or not value else 1 if abs(value) >= 100 else 2
    return f"{value:z,.{decimals}f}"


def flag(argument: str) -> str:
    """The command-line flag that an argument mirrors."""
    return "--" + argument.replace("_", "-")


def money(value: float, currency: str | None) -> str:
    """A symbol goes before the figure, and a code after it."""
    figure = (
        amount(round(abs(value))).removesuffix(".0") if abs(value) >= 100 else amount(abs(value))
    )
    sign = "-" if value <= -0.005 else ""
    if not currency or currency[-1].isalpha():
        return f"{sign}{figure} {currency or ''}".strip()
    return sign + currency + figure


def runs(stages: Iterable[int]) -> str:
    """1 to 4, 7 and 8."""
    found: list[list[int]] = []
    for stage in sorted(stages):
        if not found or found[-1][-1] + 1 < stage:
            found.append([])
        found[-1].append(stage)
    parts = [[f"{run[0]} to {run[-1]}"] if len(run) > 2 else map(str, run) for run in found]
    return listing([text for part in parts for text in part])


def day(when: date, *, year: bool = True) -> str:
    """7 Jun 2027."""
    return f"{when.day} {when:%b} {when.year}" if year else f"{when.day} {when:%b}"


def days(first: date, last: date) -> str:
    """7 Jun to 2 Jul 2027."""
    return (
        day(last) if first == last else f"{day(first, year=first.year != last.year)} to {day(last)}"
    )


def how_far(stages: int, stage_days: int | None) -> str:
    """2 weeks later. Without dates, it counts stages."""
    size, unit = abs(stages) * (stage_days or 1), "day" if stage_days else "stage"
    if stage_days and not size % 7:
        size, unit = size // 7, "week"
    return f"{counted(size, unit)} {'later' if stages > 0 else 'earlier'}"
