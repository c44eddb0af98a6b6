from roadmaint.model.gazetteer import Gazetteer
from roadmaint.model.streets import Streets

ROADS = [
    ("High Street", 0, 1),
    ("High Street", 1, 2),
    ("Mill Lane", 0, 3),
    ("Quay", 2, 4),
    (None, 5, 4),
]


def gazetteer(*, named=True, places=()):
    nodes = [[10 + node, node, 0, node < 5] for node in range(6)]
    links = [
        [at, name if named else None, a, b, 1, 0, None] for at, (name, a, b) in enumerate(ROADS)
    ]
    return Gazetteer(Streets.of({"nodes": nodes, "links": links, "places": places}))


def test_a_stretch_goes_by_its_cross_streets_in_its_own_direction():
    assert gazetteer().stretch([1, 0]) == "High Street, from Mill Lane to Quay"
    assert gazetteer().stretch([0]) == "High Street, at Mill Lane"
    assert gazetteer(named=False).stretch([1, 0]) == "The road from node 10 to node 12"


def test_a_zone_goes_by_its_name_or_a_street_near_it():
    assert gazetteer(places=[(5, "Harbour", "7")]).zone(5) == "Harbour"
    assert gazetteer(places=[(5, None, "7")]).zone(5) == "near Quay (zone 7)"
    assert gazetteer(named=False).zone(5) == "zone 15"
