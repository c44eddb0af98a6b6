"""Read one cell. Each parser raises ValueError with the end of a sentence about the cell."""

import math
import re
import unicodedata
from contextlib import suppress
from datetime import date, datetime, time

from roadmaint.loaders.tables.units import CURRENCY

UNREADABLE = "\0"  # begins the reason why a typed cell has no value; no text file holds it

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff")) | {0xA0: " "}
_WHOLE_WITH_ZEROS = re.compile(r"(-?\d+)[.,]0{1,2}|(-?\d+)\.0{4,}|(-?\d{4,}|0)\.000")
_SPACED_THOUSANDS = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")
_EITHER_MARK = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_SPELLINGS = {
    "point": re.compile(r"[+-]?([1-9]\d{0,2}(,\d{3})+|\d*)(\.\d*)?(e[+-]?\d+)?", re.I),
    "comma": re.compile(r"[+-]?([1-9]\d{0,2}(\.\d{3})+|\d*)(,\d*)?(e[+-]?\d+)?", re.I),
}
_BEFORE_A_POINT = re.compile(r"-?[£$]")
_TOTAL = re.compile(r"(grand |sub[ -]?)?totals?(:| [^\d]*)?|sum:?", re.I)
_YES = {"yes", "y", "true", "t", "1", "x", "on", "ja", "j", "oui", "si", "sí", "wahr", "vrai", "✓"}
_NO = {"no", "n", "false", "f", "0", "off", "nein", "nee", "non", "falsch", "faux"}
_TIME_OF_DAY = re.compile(r"[T ]\d{1,2}:\d\d(:\d\d(\.\d+)?)?( ?[AP]M|Z|[+-]\d\d:?\d\d)?$", re.I)
_CLOCK = re.compile(r"(?:^|[T ])(\d\d?):(\d\d)(?::\d\d(?:\.\d+)?)? ?(?:([AP])M)?", re.I)
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)")
_NAMED_MONTHS = [
    form.format(month=month, year=year)
    for form in ("%d {month} {year}", "{month} %d {year}")
    for month in ("%b", "%B")
    for year in ("%Y", "%y")
]


def clean(text: str) -> str:
    """Drop padding and invisible characters, and spell accents one way."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return text.strip()


def one_line(text: str) -> str:
    """Free text, without the line breaks and control characters that would upset a terminal."""
    return re.sub(r"[\s\x00-\x1f\x7f-\x9f]+", " ", text).strip()


def identifier(text: str) -> str:
    """An id is text, but a spreadsheet or data frame may have turned 12 into 12.0."""
    if not text.isprintable():
        raise ValueError("holds a line break or another control character")
    whole = _WHOLE_WITH_ZEROS.fullmatch(text)
    return (whole[1] or whole[2] or whole[3]) if whole else text


def decimal_mark(text: str) -> str | None:
    """The decimal mark that this cell proves its file to use, if it proves one."""
    digits = _bare(text)
    marks = [mark for mark, spelling in _SPELLINGS.items() if spelling.fullmatch(digits)]
    if _BEFORE_A_POINT.match(text) and re.search("[.,]", digits):
        return "point" if "point" in marks else None
    return marks[0] if len(marks) == 1 else None


def has_either_mark(text: str) -> bool:
    """Whether its value hangs on the file's decimal mark."""
    return bool(_EITHER_MARK.fullmatch(_bare(text))) and not decimal_mark(text)


def number(text: str, mark: str | None, *, money: bool = False) -> float:
    """Read a finite number. Without a known decimal mark, 1,234 and 1.234 are refused.

    Unless they are `money`, which never has three decimals.
    """
    digits = _bare(text)
    if (mark is None or money) and has_either_mark(text):
        small, large = digits.replace(",", "."), re.sub("[.,]", "", digits)
        if money:
            return float(large)
        raise ValueError(
            f"may mean {float(small):g} or {large}; say which mark is the decimal one with "
            "--decimal point or --decimal comma"
        )
    mark = decimal_mark(text) or mark or "point"
    if not _SPELLINGS[mark].fullmatch(digits):
        if _SPELLINGS["comma"].fullmatch(digits):
            raise ValueError("may be mistyped; mend it, or if it is right give --decimal comma")
        raise ValueError("is not a finite number" if is_unknown(text) else "is not a number")
    if mark == "comma":
        digits = digits.replace(".", "").replace(",", ".")
    try:
        value = float(digits.replace(",", ""))
    except ValueError:
        raise ValueError("is not a number") from None
    if not math.isfinite(value):
        raise ValueError("is not a finite number")
    return value / 100 if text.endswith("%") else value


def unambiguous(value: float) -> str:
    """Spell a number so that it reads the same under either decimal mark."""
    text = repr(value).removesuffix(".0")
    return text + "0" if _EITHER_MARK.fullmatch(text) else text


def is_total(text: str) -> bool:
    """Whether this label marks a spreadsheet's row or column of sums."""
    return bool(_TOTAL.fullmatch(text))


def is_unknown(text: str) -> bool:
    """Whether a program wrote this cell for want of a number."""
    return text.lower().lstrip("+") in ("", "inf", "infinity", "nan")


def _bare(text: str) -> str:
    text = unicodedata.normalize("NFKC", text).replace("−", "-")
    return _SPACED_THOUSANDS.sub("", CURRENCY.sub("", text.removesuffix("%")).strip())


def yes_or_no(text: str) -> bool:
    word = identifier(text).casefold()
    if word not in _YES | _NO:
        raise ValueError("is neither yes nor no")
    return word in _YES


def date_order(text: str) -> str | None:
    """The order of day and month that this cell proves its file to use, if it proves one."""
    parts = _YEAR_LAST.fullmatch(_TIME_OF_DAY.sub("", text))
    if parts is None:
        return None
    if int(parts[3]) > 12:
        return "mdy"
    return "dmy" if int(parts[1]) > 12 or parts[2] == "." else None


def time_of_day(text: str) -> time | None:
    """The clock time that ends a cell, if one does."""
    parts = _CLOCK.search(text)
    if parts is None:
        return None
    hour, minute, half = int(parts[1]), int(parts[2]), (parts[3] or "").lower()
    if minute > 59 or hour > (12 if half else 24):
        raise ValueError("has no time of day such as 20:30")
    if half == "p":
        return time(hour % 12 + 12, minute)
    return time(hour % 12 if half else hour % 24, minute)


def has_either_order(text: str) -> bool:
    """Whether it is another day under each order of day and month."""
    parts = _YEAR_LAST.fullmatch(_TIME_OF_DAY.sub("", text))
    numbers = {int(parts[1]), int(parts[3])} if parts and parts[2] != "." else set()
    return len(numbers) == 2 and min(numbers) >= 1 and max(numbers) <= 12 and is_date(text)


def is_date(text: str) -> bool:
    for order in ("dmy", "mdy"):
        with suppress(ValueError):
            return bool(len(text) < 50 and day(text, order))
    return False


def is_nothing(text: str) -> bool:
    """Whether a person typed this to leave a cell blank."""
    return text.casefold().strip("-–— ") in ("", "n/a", "none", "nil")


def day(text: str, order: str | None) -> date:
    """Read a date. Without a known order of day and month, 03/04/2027 is refused."""
    bare = _TIME_OF_DAY.sub("", text)
    if parts := _YEAR_FIRST.fullmatch(bare):
        return _date(int(parts[1]), int(parts[2]), int(parts[3]))
    if parts := _YEAR_LAST.fullmatch(bare):
        first, second, year = int(parts[1]), int(parts[3]), int(parts[4])
        year += 2000 if year < 100 else 0
        if order is None and first != second:
            raise ValueError(
                "needs the order of day and month: give --date-order dmy or --date-order mdy"
            )
        return _date(year, first, second) if order == "mdy" else _date(year, second, first)
    words = re.sub(r"[-,./ ]+", " ", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", bare))
    words = re.sub(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]* ", "", words, flags=re.I)
    for form in _NAMED_MONTHS:
        with suppress(ValueError):
            return datetime.strptime(words, form).date()
    raise ValueError("is neither a stage nor a date such as 2027-03-15")


def _date(year: int, month: int, day_of_month: int) -> date:
    try:
        return date(year, month, day_of_month)
    except ValueError:
        raise ValueError(f"is no date (month {month}, day {day_of_month})") from None
