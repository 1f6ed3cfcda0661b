"""The colours of joints, axes and scenes."""

from dataclasses import dataclass

# Okabe and Ito's colour-blind-safe hues, with the lightest and the darkest moved towards the
# middle so that each can be read on both themes, then a violet and a grey.
_JOINT_COLOURS = (
    "#1a7fc4",
    "#d99000",
    "#009e73",
    "#d55e00",
    "#cc79a7",
    "#45a9e0",
    "#8f6bd9",
    "#8a8f98",
)
AXIS_COLOURS = ("#e5484d", "#30a46c", "#3e7bfa")


def joint_colour(index: int) -> str:
    """The colour of a joint, counted from zero, on its slider, housing and curves."""
    return _JOINT_COLOURS[index % len(_JOINT_COLOURS)]


def rgb(colour: str) -> tuple[float, float, float]:
    """Red, green and blue in 0..1, from "#rrggbb"."""
    red, green, blue = bytes.fromhex(colour[1:])
    return red / 255, green / 255, blue / 255


@dataclass(frozen=True)
class Palette:
    """A theme's colours. An item may name a field as its colour, and so follow the theme."""

    sky: str  # the background, at the top
    ground: str  # and at the bottom
    paper: str  # behind flat drawings and labels
    grid: str
    shadow: float  # the opacity of the shadow on the floor
    ink: str
    muted: str
    accent: str
    good: str
    warning: str
    error: str
    ghost: str
    x: str = AXIS_COLOURS[0]
    y: str = AXIS_COLOURS[1]
    z: str = AXIS_COLOURS[2]

    def resolve(self, colour: str) -> str:
        """`colour` as "#rrggbb", whether it is that already or the name of a role."""
        return colour if colour.startswith("#") else getattr(self, colour)


LIGHT = Palette(
    sky="#fafbfd",
    ground="#dfe4eb",
    paper="#ffffff",
    grid="#66738a",
    shadow=0.2,
    ink="#1f2530",
    muted="#626c7c",
    accent="#1f6fd0",
    good="#15803d",
    warning="#b45309",
    error="#d02b2b",
    ghost="#5b7499",
)
DARK = Palette(
    sky="#171a20",
    ground="#2c323c",
    paper="#20242b",
    grid="#8b98ad",
    shadow=0.42,
    ink="#e6e9ef",
    muted="#9aa4b4",
    accent="#5aa2f5",
    good="#4ade80",
    warning="#fbbf24",
    error="#ff7070",
    ghost="#9db8de",
)
