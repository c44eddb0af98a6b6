"""A few streets in metres, with what makes placing hard, on the British grid."""

from support.commands import write

EAST, NORTH = 600_000, 140_000
NODES = {
    **{f"h{n}": (200 * n, 0) for n in range(4)},  # High Street, two-way
    **{f"e{n}": (300 * n, 400) for n in range(3)},  # the A1's two carriageways
    **{f"w{n}": (300 * n, 430) for n in range(3)},
    "s1": (200, -200),
    "s2": (400, -200),
    "r": (500, 360),
    "z": (100, 30),
}
TWO_WAY = {
    "High Street": "h0-h1 h1-h2 h2-h3",
    "Saint Cécile Road": "h1-s1",
    "Mill Lane": "h2-s2 s1-s2",
    "Link Road": "h0-e0 e0-w0 e2-w2",
    "": "z-h0 z-h1",
}
ONE_WAY = {"A1": "e0-e1 e1-e2 w2-w1 w1-w0", "A1 exit ramp": "e1-r r-h3"}


def at(x, y):
    return f"{EAST + x} {NORTH + y}"


def line(*points):
    return f'"LINESTRING ({", ".join(at(*point) for point in points)})"'


def write_town(folder):
    """Its links are named by their ends, such as h0-h1."""
    links = [(name, link) for name, own in (TWO_WAY | ONE_WAY).items() for link in own.split()]
    links += [(name, "-".join(link.split("-")[::-1])) for name, link in links if name in TWO_WAY]
    rows = (f"{link},{link.replace('-', ',')},900,1,2,{name}" for name, link in links)
    folder.mkdir()
    write(folder / "links.csv", "link_id,from,to,capacity,free_flow_time,lanes,name", *rows)
    nodes = (f"{n},{at(*xy).replace(' ', ',')},{int(n == 'z')}" for n, xy in NODES.items())
    write(folder / "nodes.csv", "node_id,x,y,is_centroid", *nodes)
    write(folder / "demand.csv", "origin,destination,trips", "z,h3,500", "s2,e2,300")
    return folder
