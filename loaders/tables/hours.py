"""Read days of the week and clock hours, into the texts that `model.week` takes."""

import re
from itertools import groupby

from roadmaint.model.week import DAY, DAY_NAMES

_FULL = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_DAYS = {name[:size]: day for day, name in enumerate(_FULL) for size in range(2, 10)}
_DAYS |= {f"{name}s": day for day, name in enumerate(_FULL)} | {"m": 0, "w": 2, "weds": 2, "f": 4}
_RUNS = {
    r"(?:week|work(?:ing)?) ?days?|week ?nights?": "mon-fri",
    r"week-? ?ends?": "sat-sun",
    r"daily|every ?(?:day|night)|all(?: days| week)?$|any|always": "mon-sun",
    r"7 days(?: a week)?|24/7": "mon-sun",
}
_ALL_DAY = re.compile(r"24 ?(?:h|hrs?|hours?|/7)|all(?: day| hours)?|always|any|continuous")
_TO = re.compile(r"\s*(?:[-–—‒−]+|\b(?:to|thru|through|until|till)\b)\s*")
_AND = re.compile(r"\s*(?:[,;/&+]|\band\b)\s*")
_CLOCK = re.compile(r"(\d\d?)(?:[:.h]?(\d\d)(?::00)?)? ?(?:([ap])\.?m?\.?|h|hrs?)?")
_DAYS_BEFORE_HOURS = re.compile(
    r"(?i)\b((?:mo|tu|we|th[^r]|fr|sa|su|daily|every|m-f)[^\d:]{0,80}?)[ ,:]+(?=\d)"
)


def days_of(text: str) -> str:
    """Raises ValueError with the end of a sentence about the cell, like the next."""
    words = _TO.sub("-", text.casefold().removesuffix(" only").replace(".", ""))
    for pattern, run in _RUNS.items():
        words = re.sub(rf"\b(?:{pattern})\b", run, words)
    days: set[int] = set()
    for run in _AND.sub(" ", words).split():
        ends = [_DAYS.get(name, -1) for name in run.split("-")]
        if -1 in ends or len(ends) > 2:
            raise ValueError("names no days of the week; write such as Mon-Fri, or Sat, Sun")
        days.update((ends[0] + step) % 7 for step in range((ends[-1] - ends[0]) % 7 + 1))
    if not days:
        raise ValueError("names no days of the week; write such as Mon-Fri")
    runs = groupby(enumerate(sorted(days)), lambda each: each[1] - each[0])
    names = ([DAY_NAMES[day] for _, day in run] for _, run in runs)
    return ", ".join("-".join(dict.fromkeys((run[0], run[-1]))) for run in names)


def hours_of(text: str) -> str:
    words = re.sub(r"(12 ?)?(noon|midday)", "12pm", text.casefold())
    words = re.sub(r"(12 ?)?midnight", "12am", words)
    if _ALL_DAY.fullmatch(words):
        return "00:00-24:00"
    spans = sorted({_span(part) for part in _AND.split(_TO.sub("-", words))})
    return ", ".join(f"{_text(first % DAY)}-{_text(last or DAY)}" for first, last in spans)


def days_and_hours(text: str) -> tuple[str | None, str]:
    """Of a cell of hours, which may name its days, and other hours for other days."""
    text = re.sub(r"(?i)(?<=[\dmy])<br/?>(?=\d)", ", ", text.strip('"'))
    text = re.sub(r"(?i)(active )?all day", "00:00-24:00", re.sub(r"<[^<>]*>", " ", text)).strip()
    _, *parts = pieces = _DAYS_BEFORE_HOURS.split(text)
    if pieces[0] or not parts:
        return None, hours_of(text)
    by_hours: dict[str, list[str]] = {}
    for days, hours in zip(parts[::2], parts[1::2], strict=True):
        by_hours.setdefault(hours_of(hours.strip(" ;,")), []).append(days)
    own = [f"{days_of(' '.join(days))}: {hours}" for hours, days in by_hours.items()]
    return days_of(" ".join(parts[::2])), "; ".join(own) if own[1:] else next(iter(by_hours))


def is_days(text: str) -> bool:
    try:
        return bool(days_of(text))
    except ValueError:
        return False


def _span(text: str) -> tuple[int, int]:
    ends = [found for end in text.split("-") if (found := _CLOCK.fullmatch(end.strip()))]
    if len(ends) != 2 or text.count("-") != 1:
        raise ValueError("is no span of hours such as 09:30-15:30 or 20:00-05:00")
    first, last = map(_minute, ends)
    lone_half = bool(ends[0][3]) != bool(ends[1][3])
    small = [not end[3] and end[1][0] != "0" and int(end[1]) <= 12 for end in ends]
    if (lone_half and any(small)) or (all(small) and last <= first):
        raise ValueError("may mean morning or evening; use the 24-hour clock, as in 09:00-17:00")
    return first, DAY if last == DAY - 1 else last


def _minute(clock: re.Match[str]) -> int:
    hour, minute, half = int(clock[1]), int(clock[2] or 0), clock[3]
    if minute > 59 or hour * 60 + minute > DAY or (half and not 1 <= hour <= 12):
        raise ValueError("has a time that no clock shows; write such as 20:00-05:00")
    if half:
        hour %= 12
    if half == "p":
        hour += 12
    return hour * 60 + minute


def _text(minute: int) -> str:
    return f"{minute // 60:02}:{minute % 60:02}"
