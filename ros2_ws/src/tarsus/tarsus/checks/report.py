"""The findings as text for a terminal."""

import math
import textwrap
from collections.abc import Sequence

from tarsus.checks.findings import Findings, JointFindings, WalkingFindings

WIDTH = 100


def as_text(findings: Findings) -> str:
    parts = [_summary(findings)]
    if findings.legs:
        parts.append(_legs(findings))
    if findings.walking:
        parts.append(_walking(findings.walking, findings.reach))
    if findings.joints:
        parts.append(_joints(findings))
    for title, sentences in ("Guessed", findings.guesses), ("Warnings", findings.warnings):
        if sentences:
            parts.append([f"{title}:", *(line for text in sentences for line in _bullet(text))])
    return "\n\n".join("\n".join(lines) for lines in parts)


def _summary(findings: Findings) -> list[str]:
    what = f"{len(findings.legs)} legs" if findings.legs else findings.kind
    x, y, z = (f"{round(1000 * value)}" for value in findings.centre_of_mass)
    lines = [
        f"{findings.name}: {what}, {len(findings.joints)} servos, mass {findings.mass:.3g} kg",
        f"The centre of mass is at ({x}, {y}, {z}) mm in {findings.root}.",
    ]
    if not findings.legs:
        lines.append(f"The arm's reach is about {findings.reach:.2f} m.")
    elif findings.held:
        lines += textwrap.wrap(f"Held still while it walks: {', '.join(findings.held)}.", WIDTH)
    return lines


def _legs(findings: Findings) -> list[str]:
    rows = [
        [
            leg.name,
            ", ".join(leg.joints),
            leg.foot_link + (f" + ({_millimetres(*leg.foot)})" if any(leg.foot) else ""),
            _millimetres(leg.femur, leg.tibia),
            _millimetres(*leg.home),
            leg.kinematics,
        ]
        for leg in findings.legs
    ]
    return _table(["Leg", "Joints", "Foot (mm)", "Femur, tibia", "Stands at", "IK"], rows)


def _walking(walking: WalkingFindings, reach: float) -> list[str]:
    rows = [
        [
            gait + " (default)" * (gait == walking.gait),
            f"{speed:.3f} m/s",
            f"{walking.top_turn_rates[gait]:.2f} rad/s",
        ]
        for gait, speed in walking.top_speeds.items()
    ]
    return [
        f"It stands {_millimetres(walking.body_height)} mm high, and sits at "
        f"{_millimetres(walking.sitting_height)} mm. A foot can reach {_millimetres(reach)} mm "
        "from where it stands.",
        f"A step is up to {_millimetres(walking.stride)} mm long and "
        f"{_millimetres(walking.step_height)} mm high, and takes {walking.swing_time:.2f} s.",
        "",
        *_table(["Gait", "Top speed", "Top turn rate"], rows),
    ]


def _joints(findings: Findings) -> list[str]:
    activities = list(findings.joints[0].torques)
    rows = [
        [
            joint.name,
            _range(joint),
            f"{joint.velocity:.3g}",
            f"{joint.effort:.3g}",
            *(f"{joint.torques[activity]:.3f}" for activity in activities),
            f"{joint.torque_ratio:4.0%}",
        ]
        for joint in findings.joints
    ]
    titles = ["Joint", "Range", "rad/s", "Stall", *map(str.capitalize, activities), "Load"]
    worst = max(findings.joints, key=lambda joint: joint.torque_ratio)
    return [
        "The worst static torque on each servo, in N·m:",
        *_table(titles, rows),
        f"The torque margin is {findings.torque_margin:.0%}, at {worst.name}.",
    ]


def _range(joint: JointFindings) -> str:
    if joint.lower is None or joint.upper is None:
        return "endless"
    if joint.slides:
        return f"{_millimetres(joint.lower)} to {_millimetres(joint.upper)} mm"
    return f"{round(math.degrees(joint.lower))}° to {round(math.degrees(joint.upper))}°"


def _millimetres(*metres: float) -> str:
    return ", ".join(str(round(1000 * value)) for value in metres)


def _table(titles: Sequence[str], rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(titles, *rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in (titles, *rows)]


def _bullet(text: str) -> list[str]:
    return textwrap.wrap(
        text, WIDTH, initial_indent="- ", subsequent_indent="  ", break_on_hyphens=False
    )
