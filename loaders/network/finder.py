"""Looking links up, for the files that name them."""

from collections import defaultdict

from roadmaint.model.network import REVERSE, Network
from roadmaint.wording import quote, quoted


class LinkFinder:
    """Looks links up by id or by their ends, raising ValueError with the reason if it cannot."""

    def __init__(self, network: Network) -> None:
        links, nodes = network.links, network.nodes.ids
        self._ids = links.ids
        self._nodes = set(nodes)
        self._by_id = {link: position for position, link in enumerate(links.ids)}
        self._ends = [
            (nodes[tail], nodes[head])
            for tail, head in zip(links.tail.tolist(), links.head.tolist(), strict=True)
        ]
        self._by_ends: dict[tuple[str, str], list[int]] = defaultdict(list)
        for position, ends in enumerate(self._ends):
            self._by_ends[ends].append(position)

    def find(self, link_id: str, tail: str, head: str) -> int:
        if link_id:
            return self._with_id(link_id, tail, head)
        if not (tail and head):
            raise ValueError("no link is named; give link_id, or both from_node and to_node")
        found = self._by_ends.get((tail, head), [])
        pair = f"{tail} → {head}"
        if len(found) > 1:
            raise ValueError(
                f"{pair} has parallel links ({self._listed(found)}); choose one with link_id"
            )
        if found:
            return found[0]
        for node in (tail, head):
            if node not in self._nodes:
                raise ValueError(f"unknown link {pair}: the network has no node {quote(node)}")
        hint = f"; there is only {head} → {tail}" if (head, tail) in self._by_ends else ""
        raise ValueError(f"unknown link {pair}{hint}")

    def opposite(self, link: int) -> int:
        tail, head = self._ends[link]
        found = self._by_ends.get((head, tail), [])
        road = self._ids[link].removesuffix(REVERSE)
        found = [each for each in found if self._ids[each].removesuffix(REVERSE) == road] or found
        if not found:
            raise ValueError(
                f"both_directions is set, but there is no link {head} → {tail}; set it to no"
            )
        if len(found) > 1:
            raise ValueError(
                f"both_directions is set, but {head} → {tail} has parallel links "
                f"({self._listed(found)}); give each direction a row with its link_id"
            )
        return found[0]

    def _with_id(self, link_id: str, tail: str, head: str) -> int:
        if link_id not in self._by_id:
            raise ValueError(f"unknown link: the network has no link_id {quote(link_id)}")
        link = self._by_id[link_id]
        start, end = self._ends[link]
        if (tail, head) == (end, start) and link_id + REVERSE in self._by_id:
            return self._by_id[link_id + REVERSE]
        if tail not in ("", start) or head not in ("", end):
            raise ValueError(f"link {quote(link_id)} runs {start} → {end}, not {tail} → {head}")
        return link

    def _listed(self, links: list[int]) -> str:
        return quoted([self._ids[link] for link in links])
