"""Every branch of a target on any serial arm, and following one branch as the target moves."""

from robogui.ik.continuation import Followed, follow, follow_path
from robogui.ik.result import IKResult, Label, Shift, Solution
from robogui.ik.space import into_limits

__all__ = [
    "Followed",
    "IKResult",
    "Label",
    "Shift",
    "Solution",
    "follow",
    "follow_path",
    "into_limits",
]
