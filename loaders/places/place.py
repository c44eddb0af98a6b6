"""What a register says of where a work is, and what is made of that."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from roadmaint.loaders.places.compass import BOTH
from roadmaint.loaders.places.street_names import Name, names_in


@dataclass(frozen=True)
class Place:
    """A shapely `shape` is in the metres of `Roads`."""

    shape: Any = None
    street: str = ""
    from_street: str = ""
    to_street: str = ""
    direction: str | float = BOTH
    text: str = ""  # all else that its row says

    @cached_property
    def names(self) -> tuple[Name, ...]:
        return names_in(self.street)


class Match(NamedTuple):
    """Without links, `reason` says why there are none."""

    links: tuple[int, ...] = ()
    confidence: float = 0.0
    reason: str = ""

    def doubted(self, reason: str, confidence: float = 0.6) -> "Match":
        reasons = dict.fromkeys(filter(None, (self.reason, reason)))
        return Match(self.links, min(self.confidence, confidence), "; ".join(reasons))


def nowhere(reason: str) -> Match:
    return Match(reason=reason)


def joined(matches: list[Match]) -> Match:
    """Of the parts of one work."""
    found = [match for match in matches if match.links]
    if not found:
        return matches[0]
    whole = Match(tuple(dict.fromkeys(link for match in found for link in match.links)), 1.0)
    for match in matches:
        if match.links:
            whole = whole.doubted(match.reason, match.confidence)
        else:
            whole = whole.doubted(f"part of it is not placed: {match.reason}")
    return whole
