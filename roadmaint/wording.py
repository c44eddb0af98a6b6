"""Small phrases that messages share."""

from collections.abc import Iterable, Sequence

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
    if not currency or currency[-1].isalpha():
        return f"{amount(value)} {currency or ''}".strip()
    return "-" * (value < 0) + currency + amount(abs(value))


def runs(stages: Iterable[int]) -> str:
    """1 to 4, 7 and 8."""
    found: list[list[int]] = []
    for stage in sorted(stages):
        if not found or found[-1][-1] + 1 < stage:
            found.append([])
        found[-1].append(stage)
    parts = [[f"{run[0]} to {run[-1]}"] if len(run) > 2 else map(str, run) for run in found]
    return listing([text for part in parts for text in part])
