"""Drawing with a pen: strokes from text and shapes, their steps, and where to put them."""

from robogui.motion.drawing.steps import drawing_steps

__all__ = ["drawing_steps"]
