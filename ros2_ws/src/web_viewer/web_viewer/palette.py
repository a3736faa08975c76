"""The scene's colours. The legend in page/page.css repeats some."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from motion_core.rotations import Array

Rgb = tuple[int, int, int]

SUPPORT: Rgb = (16, 185, 129)
UNSTABLE: Rgb = (245, 158, 11)
MASS: Rgb = (192, 38, 211)
PATH: Rgb = (37, 99, 235)
GOAL: Rgb = (249, 115, 22)
SCAN: Rgb = (239, 68, 68)
GRID_FINE: Rgb = (170, 182, 197)
GRID_COARSE: Rgb = (125, 140, 160)
UNPAINTED = (0.55, 0.6, 0.66, 1.0)

_LOW_TO_HIGH = np.array([(59, 82, 139), (33, 145, 140), (253, 231, 37)])
_LEAST_SPAN = 0.04  # metres, so that the noise on flat ground stays one colour


def rgb(colour: Sequence[float]) -> Rgb:
    """From shares of one, as URDF and markers have them."""
    red, green, blue = (round(255 * min(1.0, max(0.0, share))) for share in colour[:3])
    return red, green, blue


def by_height(heights: Array) -> NDArray[np.uint8]:
    middle = (heights.min() + heights.max()) / 2
    shares = (heights - middle) / max(float(np.ptp(heights)), _LEAST_SPAN)
    channels = [np.interp(shares, (-0.5, 0, 0.5), channel) for channel in _LOW_TO_HIGH.T]
    return np.column_stack(channels).astype(np.uint8)
