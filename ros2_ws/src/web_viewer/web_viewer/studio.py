"""The lights, the grid and the first view. They are kept cheap enough for a software renderer."""

import math

import numpy as np
import viser

from web_viewer import palette

# For each kind of robot, in units of its size: where the camera is, and how high it looks.
# A robot that travels is seen from behind and to the right, so that forward is away from the user.
VIEWS = {
    "legged": ((-2.0, -2.9, 1.8), -0.1),
    "rover": ((-1.6, -3.0, 1.6), 0.35),
    "arm": ((1.8, -2.0, 0.9), 0.5),
}


def set_up_studio(server: viser.ViserServer, kind: str, size: float) -> None:
    scene, camera = server.scene, server.initial_camera
    scene.configure_environment_map(None)
    scene.configure_default_lights(False)
    scene.add_light_ambient("/daylight", intensity=1.2)
    offset, height = VIEWS[kind]
    camera.fov = math.radians(40)
    camera.look_at = (0.0, 0.0, height * size)
    camera.position = (np.array(offset) + np.array([0.0, 0.0, height])) * size


def add_sun(client: viser.ClientHandle, *, shadows: bool) -> None:
    """Each tab has its own, because shadows triple the work of one without a graphics card."""
    client.scene.add_light_directional(
        "/sun", intensity=3.0, position=(0.3, -1.0, 1.15), cast_shadow=shadows
    )


def add_grid(scene: viser.SceneApi, path: str, size: float) -> viser.GridHandle:
    """Lines every 10 cm and every metre."""
    return scene.add_grid(
        path,
        width=200.0,
        height=200.0,
        cell_size=0.1,
        cell_color=palette.GRID_FINE,
        cell_thickness=0.8,
        section_size=1.0,
        section_color=palette.GRID_COARSE,
        fade_distance=max(8.0, 30 * size),
        shadow_opacity=0.18,
        position=(0.0, 0.0, -0.001),
    )
