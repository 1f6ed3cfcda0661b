"""The array type, and the check that callers' numbers pass on their way in."""

from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from robogui.errors import InputError

Array: TypeAlias = NDArray[np.float64]


def as_array(values: ArrayLike, name: str) -> Array:
    """`values` as an array of finite floats, or an error that calls them `name`."""
    try:
        array = np.asarray(values)
        if array.dtype.kind == "c":
            raise TypeError
        array = array.astype(float, copy=False)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be real numbers, in rows of equal length") from None
    if not np.isfinite(array).all():
        raise InputError(f"{name} must be finite, but holds NaN or infinity")
    return array


def as_vectors(values: ArrayLike, size: int, name: str) -> Array:
    """As `as_array`, and of shape (..., size)."""
    array = as_array(values, name)
    if array.shape[-1:] != (size,):
        found = array.shape[-1] if array.ndim else "a bare number"
        raise InputError(f"{name} needs {size} value{'s' * (size != 1)}, not {found}")
    return array


def frozen(values: ArrayLike) -> Array:
    """A read-only copy, fit to be shared."""
    array = np.array(values, dtype=float)
    array.flags.writeable = False
    return array
