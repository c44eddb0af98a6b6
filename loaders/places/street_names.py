"""Street names, alike across case, accents and abbreviations, and never by mere likeness."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

_KINDS = {
    short: names.split()[0]
    for names in [
        "street st str",
        "road rd",
        "avenue ave av",
        "boulevard blvd bl bd boul",
        "drive dr",
        "lane ln",
        "way wy",
        "parkway pkwy pky pw",
        "highway hwy hy",
        "trail trl tr",
        "court ct crt",
        "place pl",
        "crescent cres",
        "circle cir",
        "terrace ter terr",
        "square sq",
        "close cl",
        "gardens gdns",
        "grove gr grv",
        "freeway fwy",
        "expressway expy expwy",
        "turnpike tpke",
        "rue",
        "chemin ch",
        "strasse",
    ]
    for short in names.split()
}
_QUARTERS = {
    short: names.split()[0]
    for names in [
        "n north nord",
        "s south sud",
        "e east est",
        "w west ouest o",
        "ne northeast",
        "nw northwest",
        "se southeast",
        "sw southwest",
    ]
    for short in names.split()
}
_ORDINALS = "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth"
_WORDS = {word: str(number) for number, word in enumerate(_ORDINALS.split(), 1)}
_WORDS |= {"saint": "st", "sainte": "ste", "mount": "mt", "fort": "ft", "doctor": "dr"}
_WORDS |= {"centre": "center", "ctr": "center", "heights": "hts", "junior": "jr", "upr": "upper"}
_BOUND = re.compile(r"\b(?:([nsew])b|(north|south|east|west) ?bound)\b")
_BEARINGS = {"n": 0.0, "e": 90.0, "s": 180.0, "w": 270.0}
_ROUTE = re.compile(
    r"\b(?:(i|ih|interstate)|(us)|(sr|sh|state (?:route|highway|road|rte)|route|rte|highway|hwy|hy"
    r"|[a-z]{2}(?=-)))[ -]?(?:(?:route|highway|hwy) )?(\d+)\b|^([abm]\d+)\b"
)


class Name(NamedTuple):
    """`core` is what is left without the kind of street and its quarter of town."""

    core: str
    kind: str = ""
    quarter: str = ""

    @property
    def is_route(self) -> bool:
        return self.core.startswith("#") and " " not in self.core

    def fits(self, other: "Name") -> bool:
        """One may leave out what the other says, but may not say otherwise."""
        rest = zip(self[1:], other[1:], strict=True)
        return self.core == other.core and all(a == b or not (a and b) for a, b in rest)


@lru_cache(maxsize=100_000)
def names_in(text: str) -> tuple[Name, ...]:
    """Those of one street, which may have several."""
    found: list[Name] = []
    for part in re.split(r"[;/()]", _BOUND.sub(" ", _plain(text))):
        part = _ROUTE.sub(_route, part.strip())
        if (route := re.fullmatch(r"(#\w+) (.+)", part)) and not re.search(
            "front|ramp|bus|serv", part
        ):
            found += _name(route[1]), _name(route[2])
        else:
            found.append(_name(part))
    return tuple(name for name in found if name.core)


def bound_in(text: str) -> float | None:
    """The bearing of the first such word as `eastbound` or `EB`."""
    found = _BOUND.search(_plain(text))
    return None if found is None else _BEARINGS[(found[1] or found[2])[0]]


def mentions(text: str, name: Name) -> bool:
    """Whether free text holds a street's name, with its kind."""
    words = _words(_ROUTE.sub(_route, _plain(text)))
    size = name.core.count(" ") + 1
    return any(
        " ".join(words[max(at + 1 - size, 0) : at + 1]) == name.core
        and (name.is_route or not name.kind or _KINDS.get(following) == name.kind)
        for at, following in enumerate([*words[1:], ""])
    )


def _plain(text: str) -> str:
    bare = unicodedata.normalize("NFKD", text.casefold())
    return re.sub(r"[.'’]", "", "".join(c for c in bare if not unicodedata.combining(c)))


def _route(found: re.Match[str]) -> str:
    return "#" + (found[5] or f"{'i' if found[1] else 'us' if found[2] else 'sr'}{found[4]}")


def _words(text: str) -> list[str]:
    text = re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", re.sub(r"(?<=\w)str(asse)?\b", " strasse", text))
    return [_WORDS.get(word, word) for word in re.findall(r"#?\w+", text)]


def _name(text: str) -> Name:
    words, kind, quarter = _words(text), "", ""
    if (
        words[1:]
        and words[-1] in _QUARTERS
        and (words[2:] or words[0] not in (*_QUARTERS, "avenue"))
    ):
        quarter = _QUARTERS[words.pop()]
    if words[1:] and words[-1] in _KINDS:
        kind = _KINDS[words.pop()]
    elif words[1:] and words[0] in _KINDS and words[0] not in ("st", "dr"):
        kind = _KINDS[words.pop(0)]
    if words[1:] and words[0] in _QUARTERS and not quarter:
        quarter = _QUARTERS[words.pop(0)]
    return Name(" ".join(words), kind, quarter)
