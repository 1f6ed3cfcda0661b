"""Making a heavy mesh light enough to draw, by merging the vertices in each cell of a grid."""

import numpy as np
from numpy.typing import NDArray

from robogui.arrays import Array
from robogui.model.parts import Visual

_FINEST = 2**20  # cells along the mesh: only vertices that are the same merge

_Indices = NDArray[np.intp]


def simplified(visual: Visual, budget: int) -> Visual:
    """`visual` with shared vertices and at most about `budget` triangles."""
    points = visual.vertices - visual.vertices.min(axis=0)
    size = max(float(points.max()), 1e-12)
    cells = float(_FINEST if len(visual.faces) <= budget else 4 * np.sqrt(budget))
    for _ in range(8):
        grid = (points * (cells / size)).astype(np.int64)
        keys = (grid[:, 0] << 42) | (grid[:, 1] << 21) | grid[:, 2]
        cluster = np.unique(keys, return_inverse=True)[1]
        faces = _distinct(cluster[visual.faces])
        if len(faces) <= budget:
            break
        # A surface has as many triangles as the square of the cells along it.
        cells = max(cells * min(0.95 * (budget / len(faces)) ** 0.6, 0.9), 2.0)
    vertices = _centres(visual.vertices, cluster)
    if cells < _FINEST:
        vertices += np.clip(_sharpening(visual, cluster, vertices), -size / cells, size / cells)
    return Visual(vertices, faces.astype(np.int32), visual.colour)


def _distinct(faces: _Indices) -> _Indices:
    """The triangles that still have three corners, each once; a wall's two sides both stay."""
    faces = faces[(faces != np.roll(faces, 1, axis=1)).all(axis=1)]
    turned = np.take_along_axis(faces, (faces.argmin(axis=1)[:, None] + np.arange(3)) % 3, axis=1)
    turned = turned[np.lexsort(turned.T)]
    return turned[np.r_[True, (turned[1:] != turned[:-1]).any(axis=1)][: len(turned)]]


def _sums(cluster: _Indices, values: Array) -> Array:
    columns = [np.bincount(cluster, column, int(cluster.max()) + 1) for column in values.T]
    return np.stack(columns, axis=1)


def _centres(vertices: Array, cluster: _Indices) -> Array:
    centres: Array = _sums(cluster, vertices) / np.bincount(cluster)[:, None]
    return centres


def _sharpening(visual: Visual, cluster: _Indices, centres: Array) -> Array:
    """The shift of each centre to the point nearest its triangles' planes, which keeps edges."""
    a, b, c = (visual.vertices[corner] for corner in visual.faces.T)
    normal = np.cross(b - a, c - a)
    normal /= np.sqrt(np.maximum(np.linalg.norm(normal, axis=1, keepdims=True), 1e-30))
    A, pull = np.zeros((len(centres), 3, 3)), np.zeros((len(centres), 3))
    for own in cluster[visual.faces].T:
        gap = ((a - centres[own]) * normal).sum(axis=1)
        for i in range(3):
            pull[:, i] += np.bincount(own, normal[:, i] * gap, len(centres))
            for j in range(3):
                A[:, i, j] += np.bincount(own, normal[:, i] * normal[:, j], len(centres))
    A += (0.01 * np.einsum("nii->n", A) + 1e-30)[:, None, None] * np.eye(3)
    return np.linalg.solve(A, pull[..., None])[..., 0].astype(float)
