"""The candidates that a closed form gives for a pose: one for each choice of signs and roots."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from robogui.arrays import Array
from robogui.symbolic.tree import Expr, evaluate, walk


def candidates(joints: Expr, pose: Array) -> Iterator[tuple[Array, dict[Expr, Any]]]:
    """For (N, 4, 4) poses: each (N, dof) candidate, with all the values that led to it."""
    choices = [node for node in walk([joints]) if node.op in ("either", "root")]

    def choose(known: dict[Expr, Any], left: list[Expr]) -> Iterator[dict[Expr, Any]]:
        if not left:
            yield known
            return
        options: Any = (1.0, -1.0)
        if left[0].op == "root":
            values = [
                evaluate(k, {"pose": pose}, known) + np.zeros(len(pose)) for k in left[0].args
            ]
            options = np.array([_roots(row) for row in np.transpose(values)]).T
        for option in options:
            yield from choose({**known, left[0]: option}, left[1:])

    for known in choose({}, choices):
        q = evaluate(joints, {"pose": pose}, known)[..., 0]
        yield np.broadcast_to(q, (len(pose), q.shape[-1])), known


def _roots(coefficients: Array) -> Array:
    """Real parts, with a root at infinity for each leading zero."""
    roots = np.roots(np.nan_to_num(coefficients)).real
    return np.append(roots, [1e16] * (len(coefficients) - 1 - len(roots)))


def joint_distance(q: Array, other: Array, turning: Any) -> Array:
    """The largest difference in any joint, with whole turns left out."""
    difference = q - other
    turned = (difference + np.pi) % (2 * np.pi) - np.pi
    return np.nan_to_num(np.abs(np.where(turning, turned, difference)).max(axis=-1), nan=np.inf)
