"""Generated input files, and a round of commands that ends with the store as it began."""

import itertools
import random
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

SIDE = 8
ZONES = 24
WORKS = 6


class Command(NamedTuple):
    kind: str
    arguments: tuple[str, ...]


def write_story(folder: Path, chance: random.Random) -> tuple[list[Command], list[Command]]:
    """The commands that store a bystander, and the round."""
    # All three have the same counts, so that only their content tells them apart.
    one, other, town = (_write_city(folder / name, chance) for name in ("one", "other", "town"))
    # With equal demand the stages would tie in every order, and rounding would pick one.
    calendar = folder / "calendar.csv"
    _write(calendar, "stage,demand_factor", [(1, 1.0), (2, 0.9), (3, 1.15)])

    def command(kind: str, *arguments: object) -> Command:
        return Command(kind, (kind.split()[0], *map(str, arguments)))

    def plan(network: str, name: str, *flags: str) -> Command:
        limits = "-V", 2, "--calendar", calendar, "--gap", 1e-12, "--workers", 1
        kind = " ".join(["plan", *flags])
        return command(kind, "--network", network, "--name", name, *limits, *flags)

    return [command("load", town), plan("town", "bystander")], [
        command("load", one, "--name", "city"),
        plan("city", "first"),
        command("load --replace", other, "--name", "city", "--replace"),
        plan("city", "first", "--replace"),
        command("load --works", "--name", "city", "--works", town / "works.csv"),
        command("delete --plan", "--plan", "first"),
        command("load --replace", one, "--name", "city", "--replace"),
        plan("city", "second"),
        command("delete --network", "--network", "city"),
    ]


def _write_city(folder: Path, chance: random.Random) -> Path:
    folder.mkdir()
    places = list(itertools.product(range(SIDE), repeat=2))
    ends = [
        (tail, head)
        for (tail, (x, y)), (head, (u, v)) in itertools.permutations(enumerate(places, 1), 2)
        if abs(x - u) + abs(y - v) == 1
    ]
    pairs = itertools.permutations(chance.sample(range(1, len(places) + 1), ZONES), 2)
    _write(folder / "nodes.csv", "node_id,x,y", ((n, *xy) for n, xy in enumerate(places, 1)))
    _write(
        folder / "links.csv",
        "link_id,from_node,to_node,capacity,free_flow_time",
        (
            (n, *end, chance.uniform(300, 600), chance.uniform(1, 3))
            for n, end in enumerate(ends, 1)
        ),
    )
    demand = ((*pair, chance.uniform(5, 30)) for pair in pairs)
    _write(folder / "demand.csv", "origin,destination,trips", demand)
    # A work on an unused link would tie too, so each takes several.
    links = chance.sample(range(1, len(ends) + 1), 8 * WORKS)
    works = ((f"W{n % WORKS}", link, chance.uniform(0.4, 0.7)) for n, link in enumerate(links))
    _write(folder / "works.csv", "work_id,link_id,capacity_factor", works)
    return folder


def _write(path: Path, header: str, rows: Iterable[Iterable[object]]) -> None:
    lines = [header, *(",".join(map(str, row)) for row in rows)]
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
