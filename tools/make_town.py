"""Invent Fernwick: write its streets, zones and trips to roadmaint/example/town.

The streets are drawn on a grid, which is then bent. A river runs between its rows 4 and 5. Trips
follow a gravity model. The register, the calendar and the periods lie beside these files.
"""

import csv
import math
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import pairwise
from pathlib import Path

Point = tuple[float, float]

FOLDER = Path(__file__).parents[1] / "roadmaint/example/town"
CELL = 330  # metres
CORNER = -30.0, 45.0  # in the open Atlantic, so that nobody takes it for a real place
KINDS = {  # km/h, lanes and an hour's capacity, each way
    "bypass": (80, 2, 3000),
    "main": (42, 2, 1700),
    "through": (36, 1, 900),
    "local": (26, 1, 500),
}
STREETS = """
Eastern Bypass; bypass; 10,11 12,9 12,7 12,2 10,0 8,-1
North Road; main; 6,12 6,8
High Street; main; 6,8 6,5
Town Bridge; main; 6,5 6,4
Station Road; main; 6,4 6,0
South Road; main; 6,0 6,-2
West Road; main; -2,7 3,7
Market Street; through; 3,7 9,7
Coast Road; main; 9,7 14,7
Northern Link; main; 6,11 10,11
Southern Link; main; 6,-1 8,-1
Mill Lane; through; 3,7 3,5
Mill Bridge; through; 3,5 3,4
Tanners Hill; through; 3,4 3,1 4,0 6,0
Ferry Street; through; 9,7 9,5
Ferry Bridge; through; 9,5 9,4
Foundry Road; through; 9,4 9,1 10,0
Quayside; through; 3,5 9,5
Wharf Road; through; 3,4 9,4
Victoria Road; through; 3,2 12,2
Moor Road; through; -1,1 0,2 3,2
Park Avenue; through; 3,7 3,8 4,9 8,9 9,8 9,7
Hospital Road; through; 8,9 12,9
Church Street; local; 3,6 9,6
Castle Street; local; 5,9 5,5
Sheep Street; local; 7,9 7,5
Orchard Way; local; 1,7 1,9 2,10 6,10
School Lane; local; 4,10 4,9
Beacon Rise; local; 6,10 8,10 8,9
Meadow Lane; local; 1,7 1,6 2,5 3,5
Elm Grove; local; 1,8 3,8
Chapel Street; local; 3,3 9,3
Albert Street; local; 5,4 5,1
Railway Terrace; local; 7,4 7,1
Brook Lane; local; 3,1 9,1
Willow Drive; local; 1,2 1,3 2,4 3,4
Kiln Lane; local; 9,4 10,4 11,3 11,2
Harbour View; local; 9,5 10,5 11,6 11,7
Links Road; local; 10,9 10,7
"""
ZONES = {  # the junctions that it joins; its trips out and in, in the morning's busiest hour
    "Town centre": ("5,6 7,6", 250, 1500),
    "Castle Hill": ("5,9 5,7", 450, 250),
    "Parkside": ("7,9 7,7", 450, 300),
    "Orchards": ("4,10 1,8", 600, 200),
    "Beacon": ("6,10 8,9", 450, 100),
    "Meadows": ("1,7 3,5", 400, 100),
    "Harbour": ("11,7 9,5", 400, 250),
    "Hospital": ("10,9", 120, 650),
    "Station quarter": ("5,3 7,3", 450, 650),
    "Willows": ("1,2 3,4", 550, 120),
    "Brookfield": ("5,1 7,1", 600, 200),
    "Foundry estate": ("11,2 9,3", 120, 950),
    "The north": ("6,12", 1100, 750),
    "The south": ("6,-2", 1100, 800),
    "The west": ("-2,7", 700, 450),
    "The coast": ("14,7", 700, 500),
    "The moors": ("-1,1", 250, 120),
}


def points(text: str) -> list[Point]:
    return [(float(x), float(y)) for x, y in (each.split(",") for each in text.split())]


def steps(corners: list[Point]) -> Iterator[Point]:
    """Every point of the grid on the way."""
    for (x0, y0), (x1, y1) in pairwise(corners):
        count = math.gcd(int(x1 - x0), int(y1 - y0))
        yield from ((x0 + (x1 - x0) * n / count, y0 + (y1 - y0) * n / count) for n in range(count))
    yield corners[-1]


def bent(point: Point) -> Point:
    """In metres."""
    x, y = point
    east = x + 0.42 * math.sin(0.55 * y + 0.2 * x) + 0.1 * math.sin(1.3 * y + x)
    north = y + 0.55 * math.sin(0.5 * x - 0.6) + 0.09 * math.sin(1.1 * x + 0.8 * y)
    return east * CELL, north * CELL


def rounded(line: list[Point]) -> list[Point]:
    """Its corners cut off, twice."""
    for _ in range(2):
        cuts = [
            (a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1]))
            for a, b in pairwise(line)
            for share in (0.25, 0.75)
        ]
        line = [line[0], *cuts, line[-1]] if len(line) > 2 else line
    return line


def degrees(metres: Point) -> tuple[str, str]:
    east = metres[0] / 111_320 / math.cos(math.radians(CORNER[1]))
    return f"{CORNER[0] + east:.5f}", f"{CORNER[1] + metres[1] / 111_130:.5f}"


def write(name: str, heading: str, rows: Iterable[Iterable[object]]) -> None:
    with (FOLDER / name).open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([heading.split(), *rows])


def network() -> dict[str, Point]:
    """Returns each zone's centre."""
    parsed = (line.split("; ") for line in STREETS.strip().splitlines())
    streets = [(name, kind, list(steps(points(route)))) for name, kind, route in parsed]
    uses = Counter(point for *_, route in streets for point in (route[0], *route, route[-1]))
    number = {point: 101 + at for at, point in enumerate(sorted(p for p in uses if uses[p] > 1))}
    links: list[tuple[object, ...]] = []
    for name, kind, route in streets:
        speed, lanes, capacity = KINDS[kind]
        for first, last in pairwise(at for at, point in enumerate(route) if point in number):
            line = list(map(bent, rounded(route[first : last + 1])))
            metres = sum(math.dist(*ends) for ends in pairwise(line))
            shape = f"LINESTRING ({', '.join(' '.join(degrees(point)) for point in line)})"
            at_junction = 0.0 if kind == "bypass" else 0.1
            minutes = round(0.06 * metres / speed + at_junction, 2)
            ends = number[route[first]], number[route[last]]
            links.append((*ends, name, kind, lanes, capacity, minutes, 0.6, round(metres), shape))
    nodes = [(node, *degrees(bent(point)), "", "") for point, node in number.items()]
    centres = {}
    for zone, (name, (joins, *_)) in enumerate(ZONES.items(), 1):
        own = points(joins)
        x, y = (sum(axis) / len(own) + 0.3 for axis in zip(*own, strict=True))
        centres[name] = bent((x, y))
        nodes.append((zone, *degrees(centres[name]), "centroid", name))
        for point in own:
            metres = round(math.dist(centres[name], bent(point)))
            links.append((zone, number[point], "", "connector", 1, 9999, 1, 0, metres, ""))
    write(
        "links.csv",
        "link_id two_way from_node to_node name kind lanes total_capacity free_flow_time b "
        "length_m geometry",
        ((at, "yes", *link) for at, link in enumerate(links, 1)),
    )
    write("nodes.csv", "node_id lon lat node_type name", sorted(nodes))
    return centres


def trips(centres: dict[str, Point]) -> None:
    def pull(origin: str, to: str) -> float:
        if origin == to:
            return 0.0
        return ZONES[to][2] / (1500 + math.dist(centres[origin], centres[to]))

    morning = [
        [ZONES[origin][1] * pull(origin, to) / sum(pull(origin, z) for z in ZONES) for to in ZONES]
        for origin in ZONES
    ]
    evening = [list(column) for column in zip(*morning, strict=True)]
    heading = " ".join(["zone", *map(str, range(1, len(ZONES) + 1))])
    for name, matrix in (("demand.csv", morning), ("evening_peak.csv", evening)):
        write(name, heading, ((zone, *map(round, row)) for zone, row in enumerate(matrix, 1)))


if __name__ == "__main__":
    trips(network())
