"""Read words such as `1 right lane closed`, and turn them into a share of capacity."""

import math
import re
from typing import Literal, NamedTuple

Kind = Literal["closed", "alternating", "lanes", "shoulder", "open", "share"]


class Closure(NamedTuple):
    kind: Kind
    amount: float = 1.0  # lanes closed, or if negative left open; or the share that is left


CLOSED = Closure("closed")
EXAMPLES = "road closed, lane closure, alternating one-way, shoulder, no closure or 60% left"

_COUNTS = {"single": 1, "one": 1, "two": 2, "three": 3, "four": 4}
_COUNT = rf"(?P<count>\d|{'|'.join(_COUNTS)})"
_SIDE = (
    r"(?:left|right|cent(?:re|er)|middle|near ?side|off ?side|[ck][ue]rb|(?:in|out)(?:side|n?er))"
)
_SHUT = r"(?:clos\w+|blocked|shut)"
# In order: each takes its words out of the text before the next is tried.
_PHRASES: tuple[tuple[Kind, str], ...] = (
    (
        "share",
        r"(?P<count>\d+(?:\.\d+)?) ?% (?:capacity )?(?P<sense>left|open|remaining|lost|closed)",
    ),
    ("shoulder", r"all lanes open shift (?:left|right)|some carriageway incursion"),
    (
        "open",
        r"all lanes open|no (?:carriageway |road |lane )?(?:incursion|closures?|restrictions?"
        r"|impact)"
        r"|(?:foot ?(?:way|path)|sidewalk|pavement|verge|parking(?: lane)?|(?:cycle"
        r"|bike) ?(?:lane|way|path))"
        rf"(?: {_SHUT})?|^(?:none|open)$",
    ),
    (
        "alternating",
        r"(?:some lanes closed |lanes? )?alternating(?: one way)?|one way alternating"
        r"|shuttle|convoy"
        r"|(?:(?:two|three|four|multi|\d) way |temp(?:orary)? |portable )*(?:traffic )?(?:signals"
        r"|lights)"
        r"|stop (?:and )?go(?: boards?)?|give (?:and )?take|priority|flagg\w+|single (?:lane"
        r"|file) (?:traffic|working)",
    ),
    (
        "shoulder",
        rf"(?:hard |{_SIDE} )?shoulders?(?: {_SHUT})?|narrow\w* lanes?|lanes? (?:narrow|shift)\w*",
    ),
    ("closed", rf"(?:all|both) (?:lanes|ramps) {_SHUT}|^all(?: lanes)?$"),
    ("lanes", rf"(?P<sense>reduced to) {_COUNT} lanes?"),
    ("lanes", rf"{_COUNT} lanes? (?P<sense>open)"),
    ("lanes", rf"some lanes closed(?: merge (?:left|right)| split)?|lane \d {_SHUT}|contra ?flow"),
    ("lanes", rf"(?:partial(?:ly)?|part|half)(?: road| width)?(?: {_SHUT})?"),
    ("lanes", rf"(?:{_COUNT} )?(?:{_SIDE} )?lanes? (?:{_SHUT}|reduction|restriction)"),
    ("lanes", rf"^(?!(?:one|single|1) lane$)(?:{_COUNT} )?(?:{_SIDE} )?lanes?$"),
    ("closed", rf"(?:full(?:y)?|total|complete(?:ly)?)\b|{_SHUT}"),
)
_PATTERNS = [(kind, re.compile(rf"(?<!\w)(?:{pattern})(?!\w)")) for kind, pattern in _PHRASES]
# Any other word, such as "night", "northbound" or "HGVs", might change the sense.
_IDLE = {"road", "street", "carriageway", "bridge", "ramp", "traffic", "and", "with", "only"}
_IDLE |= {"work", "works", "working", "workings", "control", "diversion", "detour", "the", "is"}
_PARTIAL = re.compile(
    rf"\b(?:(?:one|single|two|\d|{_SIDE}) lanes?|lanes? {_SHUT}|lane (?:reduc|restrict)\w+|"
    rf"(?:partial(?:ly)?|half) (?:road |width |lane )?{_SHUT}|contra ?flow|shuttle"
    r"|stop (?:and )?go|"
    r"(?:temp(?:orary)?|two way|multi way|portable) (?:traffic )?(?:lights|signals)|flagg\w+|"
    r"narrow\w* lanes?|alternating|(?:remains?|stays?|kept) open|no (?:road )?closure|"
    r"\d+ ?% (?:of )?capacity|half capacity|(?:footway|footpath|sidewalk|shoulder) (?:only"
    r"|clos\w+))\b"
)


def closure_of(text: str) -> Closure:
    """Raises ValueError with the end of a sentence, unless every word is understood."""
    rest, found = _spaced(text), []
    for kind, pattern in _PATTERNS:
        found += [_closure(kind, match) for match in pattern.finditer(rest)]
        rest = pattern.sub(" ", rest)
    # Beside a real restriction, what happens to the footway or the shoulder is no matter.
    real = {each for each in found if each.kind not in ("open", "shoulder")}
    real -= {Closure("lanes")} if Closure("alternating") in real else set()
    chosen = real or {each for each in found if each.kind == "shoulder"} or set(found)
    if len(chosen) != 1 or set(rest.split()) - _IDLE:
        raise ValueError(
            f"is not understood; write words such as {EXAMPLES}, or map yours with --mapping"
        )
    return chosen.pop()


def is_closure(text: str) -> bool:
    try:
        return bool(closure_of(text))
    except ValueError:
        return False


def hint_of_less(text: str) -> str | None:
    """Words in free text that suggest less than a full closure."""
    found = _PARTIAL.search(_spaced(text))
    return found and found[0]


def share_left(closure: Closure, lanes: float, open_lane: float) -> float:
    """`lanes` is NaN where unknown. Only `closed` ever leaves nothing."""
    if closure.kind == "lanes":
        named = abs(closure.amount)
        lanes = named + 1 if math.isnan(lanes) else lanes
        left = min(named, lanes) if closure.amount < 0 else lanes - named
        if left > 0:
            return left / lanes * open_lane
    if closure.kind in ("lanes", "alternating"):  # one lane, for half of the time
        return open_lane / 2 / (1 if math.isnan(lanes) else max(lanes, 1))
    fixed = {"closed": 0.0, "open": 1.0, "shoulder": (1 + open_lane) / 2}
    return fixed.get(closure.kind, closure.amount)


def _spaced(text: str) -> str:
    words = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:2000]).casefold().replace("&", " and ")
    return " ".join(re.findall(r"\d+(?:\.\d+)?|[^\W\d_]+|%", words))


def _closure(kind: Kind, match: re.Match[str]) -> Closure:
    said = match.groupdict()
    count = float(_COUNTS.get(text := said.get("count") or "one") or text)
    if kind == "share":
        if count > 100:
            raise ValueError("is above 100%")
        return Closure(
            kind, 1 - count / 100 if said["sense"] in ("lost", "closed") else count / 100
        )
    if kind == "lanes" and not count:
        return CLOSED if said.get("sense") else Closure("open")
    return Closure(kind, -count if said.get("sense") else count)
