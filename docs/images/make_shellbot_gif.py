"""Film Shellbot in the simulator, for the README. It needs PyOpenGL.

MUJOCO_GL=egl python docs/images/make_shellbot_gif.py
"""

from pathlib import Path
from xml.etree.ElementTree import Element, tostring

import mujoco
from PIL import Image, ImageDraw, ImageFont

from descriptions.tree import Mesh
from motion_core.transform import Transform
from mujoco_sim.mjcf import ShapeWriter, add, placed
from tarsus.trials.legged import LeggedTrial

WIDTH, HEIGHT = 720, 240
FRAME_TIME = 0.07
COLOURS = 96


def film(trial):
    """Each frame's caption, and the true pose of every link."""
    frames = []

    def record(speed, until):
        while not until():
            trial.run(speed * FRAME_TIME)
            poses = [trial.simulation.link_pose(link) for link in trial.robot.tree.links]
            frames.append((f"{trial.status}   {speed}x", poses))
            if trial.simulation.time > 120:
                raise SystemExit(f"it got stuck while {trial.status}")

    trial.walker.set_velocity(0.12, 0.0, 0.0)
    record(1, lambda: trial.measures.x > 0.22)
    trial.set_mode("shell")
    record(4, trial.has_arrived)
    trial.walker.set_velocity(0.25, 0.0, 0.0)
    record(1, lambda: trial.measures.x > 1.05)
    trial.set_mode("stand")
    record(2, lambda: trial.measures.latest.tilt < 0.2)
    record(4, trial.has_arrived)
    return frames


def stage(robot):
    """A model with the robot's looks and no physics: each link is a body of its own."""
    root = Element("mujoco")
    visual, assets, world = add(root, "visual"), add(root, "asset"), add(root, "worldbody")
    add(visual, "global", offwidth=2 * WIDTH, offheight=2 * HEIGHT, fovy=12.5)
    add(visual, "quality", shadowsize=1536, offsamples=0)
    add(visual, "headlight", ambient=(0.42,) * 3, diffuse=(0.3,) * 3, specular=(0,) * 3)
    add(assets, "texture", name="tiles", type="2d", builtin="checker", width=64, height=64,
        rgb1=(0.74, 0.78, 0.82), rgb2=(0.70, 0.74, 0.79))  # fmt: skip
    add(assets, "material", name="floor", texture="tiles", texrepeat=(4, 4), texuniform="true")
    add(world, "geom", type="plane", size=(6, 6, 1), material="floor")
    add(world, "light", pos=(0.2, -1.2, 3), dir=(0.15, 0.4, -1), diffuse=(0.45,) * 3, exponent=0)
    shapes = ShapeWriter(assets)
    for link in robot.tree.links.values():
        body = add(world, "body", mocap="true")
        for number, shape in enumerate(link.visuals):
            if isinstance(shape.geometry, Mesh):  # in its true shape, and not as a hull
                name = f"{link.name}{number}"
                add(assets, "mesh", name=name, file=str(shape.geometry.path))
                geom = add(body, "geom", type="mesh", mesh=name, **placed(shape.link_from_shape))
            else:
                geom = shapes.add(body, Transform(), shape)
            geom.attrib.update(rgba=" ".join(map(str, shape.rgba)), contype="0", conaffinity="0")
    return mujoco.MjModel.from_xml_string(tostring(root, encoding="unicode"))


def draw(model, frames):
    data, camera, font = mujoco.MjData(model), mujoco.MjvCamera(), ImageFont.load_default(16)
    camera.lookat[:] = 0.66, 0.0, 0.17
    camera.distance, camera.azimuth, camera.elevation = 3.2, 94, -16
    with mujoco.Renderer(model, 2 * HEIGHT, 2 * WIDTH) as renderer:
        for caption, poses in frames:
            data.mocap_pos[:] = [pose.position for pose in poses]
            data.mocap_quat[:] = [pose.quaternion for pose in poses]
            mujoco.mj_forward(model, data)
            renderer.update_scene(data, camera)
            picture = Image.fromarray(renderer.render()).reduce(2)
            ImageDraw.Draw(picture).text((12, HEIGHT - 28), caption, "#1f2933", font)
            yield picture


def save(pictures, path):
    """One palette for all frames, so that a frame stores only what has moved."""
    samples = pictures[:: len(pictures) // 8]
    sheet = Image.new("RGB", (WIDTH, HEIGHT * len(samples)))
    for row, picture in enumerate(samples):
        sheet.paste(picture, (0, row * HEIGHT))
    palette = sheet.quantize(COLOURS, Image.Quantize.MAXCOVERAGE, kmeans=2)
    first, *rest = (p.quantize(palette=palette, dither=Image.Dither.NONE) for p in pictures)
    times = [1000 * FRAME_TIME] * len(rest) + [900]
    first.save(path, save_all=True, append_images=rest, duration=times, loop=0, optimize=True)


if __name__ == "__main__":
    trial = LeggedTrial("shellbot")
    save(list(draw(stage(trial.robot), film(trial))), Path(__file__).with_name("shellbot.gif"))
