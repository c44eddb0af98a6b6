"""What people call the places of a network."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from roadmaint.model.streets import Streets
from roadmaint.wording import listing

_NEAR = 3  # links


class Gazetteer:
    """Ids are the last resort, on a network that names nothing."""

    def __init__(self, streets: Streets) -> None:
        self._streets, self._ends = streets, streets.ends.tolist()
        self._at = defaultdict[int, list[int]](list)
        for link, ends in enumerate(self._ends):
            for node in ends:
                self._at[node].append(link)

    def zone(self, node: int) -> str:
        """By its own name, or else by a street near it."""
        name, zone = self._streets.places.get(node, (None, None))
        if name:
            return name
        own, nodes = zone or self._streets.node_ids[node], {node}
        label = f"zone {own}" if own.isdecimal() else own
        for _ in range(_NEAR):
            links = [link for each in sorted(nodes) for link in self._at[each]]
            if found := self._names(links):
                return f"near {found[0]} ({label})"
            nodes = {end for link in links for end in self._ends[link]}
        return label

    def stretch(self, links: Sequence[int]) -> str:
        """High Street, from Mill Lane to Quayside."""
        roads = {frozenset(self._ends[link]) for link in links}
        meetings = Counter(node for link in links for node in self._ends[link])
        degrees = Counter(node for road in roads for node in road)
        ends, names = [node for node in meetings if degrees[node] == 1], self._names(links)
        one_way = len(links) == len(roads) and ends and self._leads_in(ends[0], links)
        ends = ends[::-1] if one_way else ends
        marks = [self._junction(node, names) for node in ends] if len(ends) == 2 else []
        if names:
            known = [mark for mark in dict.fromkeys(marks) if mark]
            between = f", from {known[0]} to {known[1]}" if known[1:] else ""
            return listing(names, most=4) + (between or "".join(f", at {mark}" for mark in known))
        ids = self._streets.node_ids
        marks = [mark or f"node {ids[node]}" for mark, node in zip(marks, ends, strict=False)]
        if marks and marks[0] != marks[1]:
            return f"The road from {marks[0]} to {marks[1]}"
        near = next(filter(None, (self._junction(node, []) for node in meetings)), "")
        return f"Roads at {near or 'nodes ' + listing([ids[node] for node in meetings], most=5)}"

    def road(self, link: int) -> str:
        """Its street alone, if it has one."""
        return self._streets.names[link] or self.stretch([link])

    def _leads_in(self, node: int, links: Sequence[int]) -> bool:
        return any(self._ends[link][1] == node for link in links)

    def _junction(self, node: int, own: Sequence[str]) -> str:
        """A street that crosses comes before one that only carries on."""
        meeting = Counter(self._streets.names[link] for link in self._at[node])
        crossing = (name for name, _ in meeting.most_common() if name and name not in own)
        return next(crossing, self._streets.places.get(node, ("", ""))[0] or "")

    def _names(self, links: Sequence[int]) -> list[str]:
        return list(dict.fromkeys(filter(None, (self._streets.names[link] for link in links))))
