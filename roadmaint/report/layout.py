"""Placing nodes that have no coordinates, so that distances on paper follow travel times."""

import igraph
import numpy as np

from roadmaint.model.arrays import Floats, Ints

_PIVOTS = 24
_MOST_REFINED = 450  # nodes; the refinement's work grows with their square


def lay_out(count: int, ends: Ints, times: Floats) -> Floats:
    """By node: x and y. Classical scaling on the distances from a few far-apart nodes."""
    graph = igraph.Graph(count, ends.tolist())
    typical = float(np.median(times[times > 0])) if (times > 0).any() else 1.0
    weights = np.clip(times, 0.1 * typical, 50 * typical).tolist()
    pivot = int(np.argmax(graph.degree()))
    columns, nearest = [], np.full(count, np.inf)
    for _ in range(min(_PIVOTS, count)):
        found = np.array(graph.distances(pivot, weights=weights)[0])
        reached = np.isfinite(found)
        columns.append(np.where(reached, found, found[reached].mean()))
        nearest = np.minimum(nearest, np.where(reached, found, 0))
        pivot = int(np.argmax(nearest))
    squared = np.column_stack(columns) ** 2
    centred = squared - squared.mean(axis=0) - squared.mean(axis=1, keepdims=True) + squared.mean()
    axes, sizes, _ = np.linalg.svd(centred, full_matrices=False)
    points = axes[:, :2] * np.sqrt(sizes[:2])
    if count <= _MOST_REFINED:
        points *= np.sqrt(count) / (np.ptp(points) or 1.0)
        points += np.random.default_rng(0).normal(0, 0.01, points.shape)  # none may coincide
        points = np.array(graph.layout_kamada_kawai(seed=points.tolist(), weights=weights).coords)
    return np.asarray(points)
