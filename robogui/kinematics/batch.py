"""Running a function of many samples in pieces that fit the processor's cache."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from robogui.arrays import Array
from robogui.errors import InputError

_CHUNK = 1024


def in_chunks(kernel: Callable[..., Array], tail: tuple[int, ...], *vectors: Array) -> Array:
    """Broadcast `vectors`, each (..., k), and gather `kernel` of them as (..., *tail).

    `kernel` takes (N, k) arrays and returns (N, *tail). N is small, so the memory needed beyond
    input and output does not grow with the number of samples.
    """
    lead = vectors[0].shape[:-1]
    if any(vector.shape[:-1] != lead for vector in vectors[1:]):
        try:
            lead = np.broadcast_shapes(*(vector.shape[:-1] for vector in vectors))
        except ValueError:
            shapes = ", ".join(str(vector.shape) for vector in vectors)
            raise InputError(f"arrays of shapes {shapes} differ in their number of rows") from None
        vectors = tuple(np.broadcast_to(vector, lead + vector.shape[-1:]) for vector in vectors)
    count = math.prod(lead)
    rows = [vector.reshape(count, vector.shape[-1]) for vector in vectors]
    if 0 < count <= _CHUNK:
        return np.ascontiguousarray(kernel(*rows)).reshape(lead + tail)
    result = np.empty((count, *tail))
    for start in range(0, count, _CHUNK):
        piece = slice(start, start + _CHUNK)
        result[piece] = kernel(*(row[piece] for row in rows))
    return result.reshape(lead + tail)


def clockwise(angles: Array) -> NDArray[np.complex128]:
    """exp(−i `angles`). For many angles, one tangent costs far less than a sine and a cosine."""
    if angles.size < 256:
        return np.exp(angles * -1j)
    half = np.tan(angles * -0.5)
    scale = 2 / (1 + half * half)
    turns = np.empty(angles.shape, complex)
    turns.real, turns.imag = scale - 1, scale * half
    return turns
