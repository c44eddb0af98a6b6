"""Warning where works drive links so far past their capacity that the delay can't be believed."""

from collections.abc import Iterator, Mapping, Sequence

import igraph
import numpy as np

from roadmaint.model.costed import Effects
from roadmaint.model.descriptions import place
from roadmaint.model.network import Network
from roadmaint.model.sets import StageKey, members
from roadmaint.scheduling.programme import Programme
from roadmaint.wording import runs

_MOST = 5


def jams(
    network: Network,
    programme: Programme,
    keys: Sequence[StageKey],
    effects: Mapping[StageKey, Effects],
) -> Iterator[str]:
    """One for each work that is the nearest to a jam, the worst first."""
    jammed = {key: felt for key, felt in effects.items() if felt.jammed}
    if not jammed:
        return
    links = network.links
    graph = igraph.Graph(len(network.nodes), np.column_stack([links.tail, links.head]).tolist())
    found: dict[str, tuple[Effects, list[int]]] = {}
    for key, felt in sorted(jammed.items(), key=lambda each: -each[1].slowings[0]):
        away = np.array(
            graph.distances(int(links.tail[felt.jammed[0]]), weights=links.free_flow_time)[0]
        )
        works = [programme.pieces[piece].as_work() for piece in members(key[0])]
        works = [work for work in works if work.restrictions]  # the others have days off
        work = min(works, key=lambda w: min(away[links.tail[each.link]] for each in w.restrictions))
        who = f"{work.id} ({work.name})" if work.name else work.id
        found.setdefault(who, (felt, []))[1].extend(
            s for s, own in enumerate(keys, 1) if own == key
        )
    for who, (felt, stages) in list(found.items())[:_MOST]:
        yield (
            f"Near {who}, in {'stages' if stages[1:] else 'stage'} {runs(stages)}, traffic is far "
            f"past the capacity of {place(felt.jammed, network)}, and takes up to "
            f"{felt.slowings[0]:,.0f} times as long as at free flow. Static assignment means "
            "little there, so don't trust that delay: check the work's links, and the ways round."
        )
    if len(found) > _MOST:
        yield f"The same holds near {len(found) - _MOST:,} more works."
