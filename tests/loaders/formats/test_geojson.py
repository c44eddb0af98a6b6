import json

import pytest

from roadmaint.errors import InputError
from roadmaint.loaders import load_city
from support.shared import shared


def layer(path, kind, *features):
    features = [
        {"properties": properties, "geometry": {"type": kind, "coordinates": coordinates}}
        for properties, coordinates in features
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


def test_a_folders_layers_give_points_shapes_and_names(load, tmp_path):
    points = [({"ID": n, "x": 0}, [4.125, 52 + n, 9]) for n in (3, 1, 2)]
    layer(tmp_path / "nodes.geojson", "Point", *points)
    line = [[4.125, 53], [4.5, 53.5], [4.125, 54]]
    layer(tmp_path / "roads.geojson", "LineString", ({"from": 1, "to": 2, "road": "Quay"}, line))
    network = load().network
    assert (set(network.nodes.x), network.nodes.y.tolist()) == ({4.125}, [53, 54, 55])
    assert network.links.geometry[:2] == ((4.125, 53, 4.5, 53.5, 4.125, 54), ())
    assert network.links.names[0] == "Quay"


def test_shapes_in_another_projection_are_left_out(load, tmp_path):
    layer(tmp_path / "roads.geojson", "LineString", ({"id": "a"}, [[9e5, 9e5], [9e5, 8e5]]))
    city = load(nodes="id,x,y\n1,0,0\n2,1,1\n3,2,2")
    assert not any(city.network.links.geometry)
    assert "another projection" in city.warnings[-1]


def test_a_node_needs_a_point(load, tmp_path):
    load()
    path = layer(tmp_path / "places.json", "Polygon", ({"id": 1}, []))
    with pytest.raises(InputError, match="feature 1: x needs a Point"):
        load_city(tmp_path, nodes=path)


def test_anaheims_shapes_start_at_their_nodes():
    network = load_city(shared("data/tntp/Anaheim")).network
    starts = [shape[0] for shape in network.links.geometry]
    assert starts == pytest.approx(network.nodes.x[network.links.tail].tolist())
