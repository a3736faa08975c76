"""A small, clean quadruped as URDF text, for tests to spoil in one way at a time."""

INERTIAL = (
    '<inertial><origin xyz="0 0 {z}"/><mass value="{mass}"/>'
    '<inertia ixx="{i}" iyy="{i}" izz="{i}" ixy="0" ixz="0" iyz="0"/></inertial>'
)
BODY_SHAPE = '<geometry><box size="0.3 0.1 0.05"/></geometry>'
SHIN = 0.12
KNEE_LIMIT = '<limit lower="-2.6" upper="-0.3" effort="4" velocity="12"/>'
LEG_JOINTS = [
    tuple(f"{leg}_{joint}" for joint in ("roll", "pitch", "knee"))
    for leg in ("fl", "rl", "rr", "fr")
]


def joint(name, parent, child, xyz="0 0 0", axis="", limit="", kind=None, rpy="0 0 0"):
    return (
        f'<joint name="{name}" type="{kind or ("revolute" if axis else "fixed")}">'
        f'<parent link="{parent}"/><child link="{child}"/><origin xyz="{xyz}" rpy="{rpy}"/>'
        f'<axis xyz="{axis or "1 0 0"}"/>{limit}</joint>\n'
    )


def leg(name, x, y, z=0.0, *, foot=True, shin_shape=""):
    limit = '<limit lower="-0.8" upper="{}" effort="4" velocity="12"/>'
    part = INERTIAL.format(z=-0.05, mass=0.1, i=0.0001)
    ball = '<collision><geometry><sphere radius="0.01"/></geometry></collision>'
    text = (
        f'<link name="{name}_hip">{INERTIAL.format(z=0, mass=0.1, i=0.0001)}</link>\n'
        f'<link name="{name}_thigh">{part}</link>\n'
        f'<link name="{name}_shin">{part}{shin_shape}</link>\n'
        + joint(f"{name}_roll", "body", f"{name}_hip", f"{x} {y} {z}", "1 0 0", limit.format(0.8))
        + joint(
            f"{name}_pitch",
            f"{name}_hip",
            f"{name}_thigh",
            f"0 {y / 2} 0",
            "0 1 0",
            limit.format(2.4),
        )
        + joint(f"{name}_knee", f"{name}_thigh", f"{name}_shin", "0 0 -0.11", "0 1 0", KNEE_LIMIT)
    )
    if foot:
        text += f'<link name="{name}_foot">{ball}</link>\n'
        text += joint(f"{name}_ankle", f"{name}_shin", f"{name}_foot", f"0 0 {-SHIN}")
    return text


def dog(extra="", **leg_options):
    """2.7 kg."""
    places = {"fl": (0.15, 0.05), "fr": (0.15, -0.05), "rl": (-0.15, 0.05), "rr": (-0.15, -0.05)}
    return (
        '<?xml version="1.0" encoding="utf-8"?>\n<robot name="Hündchen">\n'
        f'<link name="body">{INERTIAL.format(z=0, mass=1.5, i=0.01)}'
        f"<visual>{BODY_SHAPE}</visual><collision>{BODY_SHAPE}</collision></link>\n"
        + "".join(leg(name, *place, **leg_options) for name, place in places.items())
        + f"{extra}</robot>\n"
    )


def save(folder, text, name="dog.urdf"):
    path = folder / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return path


def save_with_yaml(folder, settings, urdf=None):
    save(folder, urdf or dog())
    return save(folder, f"format: 1\nurdf: dog.urdf\n{settings}\n", "dog.yaml")
