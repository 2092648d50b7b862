"""Closing the seams between patches that were meshed apart, so that their vertices differ."""

from dataclasses import dataclass, field

import numpy as np
from scipy.spatial import KDTree

from wavefarm.hydrodynamics.mesh.edges import Edges, best_of_each
from wavefarm.hydrodynamics.mesh.surface import Indices, Mask, Surface, dot, length
from wavefarm.model.value import Reals

# Gaps as a share of the edge beside them. Narrow ones close first, so that the two rims of a
# thin plate are not taken for each other. The widest is that of a hexagon in its circle.
_GAPS = (1e-3, 0.01, 0.04, 0.14)
_NEIGHBOURS = 8
_MOST_ROUNDS = 40


@dataclass
class Stitched:
    """A surface as triangles that meet edge to edge wherever only a seam parted them."""

    points: Reals  # (V, 3) m
    triangles: Indices  # (T, 3)
    face: Indices  # (T,) the face of the surface that each came from
    merged_into: Indices  # (V,)
    levels: tuple[float, ...]  # the heights at which it may be open, m
    gap_area: float = 0.0  # of all that was closed, m²
    edges: Edges = field(init=False)

    def __post_init__(self) -> None:
        self.edges = Edges(self.triangles)

    def off_levels(self) -> Mask:
        """(E,) the edges that do not lie in an opening."""
        start, end = self.points[self.edges.ends, 2].T
        return (start != end) | ~np.isin(start, self.levels)

    def free_sides(self) -> Indices:
        return self.edges.first[(self.edges.count == 1) & self.off_levels()]

    def merge_near_vertices(self, gap: float) -> bool:
        sides = self.free_sides()
        if len(sides) == 0:
            return False
        ends = np.array([self.edges.tail[sides], self.edges.head[sides]])
        shortest = np.full(len(self.points), np.inf)
        for end in ends:
            np.minimum.at(shortest, end, length(self.points[ends[0]] - self.points[ends[1]]))
        loose = np.unique(ends)
        distances, nearest = KDTree(self.points[loose]).query(self.points[loose], k=[2])
        distance, other = distances[:, 0], loose[nearest[:, 0]]
        span = np.minimum(shortest[loose], shortest[other])
        near = (other[nearest[:, 0]] == loose) & (loose < other) & (distance <= gap * span)
        near &= ~self.edges.join(loose, other)
        if not near.any():
            return False
        one, other = loose[near], other[near]
        stays = np.isin(self.points[one, 2], self.levels)
        renamed = np.arange(len(self.points))
        renamed[np.where(stays, other, one)] = np.where(stays, one, other)
        self.gap_area += float(distance[near] @ span[near])
        self.triangles, self.merged_into = renamed[self.triangles], renamed[self.merged_into]
        self.edges = Edges(self.triangles)
        return True

    def split_at_hanging_vertices(self, gap: float) -> bool:
        sides, edges = self.free_sides(), self.edges
        if len(sides) == 0:
            return False
        loose = np.unique([edges.tail[sides], edges.head[sides]])
        start, end = self.points[edges.tail[sides]], self.points[edges.head[sides]]
        ranks = np.arange(1, min(_NEIGHBOURS, len(loose)) + 1)
        vertex = loose[KDTree(self.points[loose]).query((start + end) / 2, k=ranks)[1]].ravel()
        side, start, step = (np.repeat(x, len(ranks), axis=0) for x in (sides, start, end - start))
        span = length(step)
        along = dot(self.points[vertex] - start, step) / span**2
        distance = length(self.points[vertex] - start - along[:, None] * step)
        fits = (np.abs(along - 0.5) < 0.5 - 1e-9) & (distance <= gap * span)
        fits &= distance <= span * np.minimum(along, 1 - along)
        chosen = np.flatnonzero(fits & ~edges.join(vertex, edges.apex[side]))
        chosen = chosen[vertex[chosen] != edges.apex[side[chosen]]]
        if len(chosen) == 0:
            return False
        chosen = chosen[best_of_each(vertex[chosen], distance[chosen])]
        chosen = chosen[best_of_each(side[chosen] // 3, np.abs(along[chosen] - 0.5))]
        self.gap_area += float(distance[chosen] @ span[chosen]) / 2
        self.triangles = edges.split(side[chosen], vertex[chosen])
        self.face = np.concatenate([self.face, self.face[side[chosen] // 3]])
        self.edges = Edges(self.triangles)
        return True


def stitched(surface: Surface, levels: tuple[float, ...]) -> Stitched:
    """`levels` are the heights at which the surface may stay open."""
    seams = Stitched(surface.points, *surface.triangles(), np.arange(len(surface.points)), levels)
    for gap in _GAPS:
        for _ in range(_MOST_ROUNDS):
            if not (seams.merge_near_vertices(gap) or seams.split_at_hanging_vertices(gap)):
                break
    return seams
