"""What boards for hobby servos share: a pulse for each channel, and no word back from a servo."""

from collections.abc import Iterator, Sequence
from typing import ClassVar

from descriptions.robot import Robot
from motion_core.errors import InputError
from motion_core.notice import Level, Notice
from servo_hardware.bus import Rating, Reading, ServoBus
from servo_hardware.calibration import Calibration


class PulseBus(ServoBus):
    """A channel past a board's last goes on to the next board. Boards have a port each, or share
    one and differ by address.
    """

    has_feedback = False
    period = 0.02  # that of the pulses
    board_name: ClassVar[str]
    channels: ClassVar[int]
    first_address: ClassVar[int]

    def __init__(
        self, calibration: Calibration, ports: Sequence[str], robot: Robot | None = None
    ) -> None:
        super().__init__(calibration, ports, robot)
        self.places: list[tuple[int, int]] = []  # each joint's board and channel
        for index, joint in enumerate(calibration.joints):
            if joint.channel is None:
                raise InputError(
                    f"the calibration gives {joint.name} a Dynamixel ID but no `channel`; choose "
                    "--hardware dynamixel, or run `tarsus calibrate` with this --hardware"
                )
            spill, channel = divmod(joint.channel, self.channels)
            if (place := (joint.board + spill, channel)) in self.places:
                other = calibration.joints[self.places.index(place)].name
                raise InputError(
                    f"{other} and {joint.name} both come to channel {channel} of board "
                    f"{place[0]}; a {self.board_name} has {self.channels} channels"
                )
            self.places.append(place)
            rating = self.rating(index)
            joint.within(rating.lower, rating.upper, rating.max_speed)
        count = max(
            1 + max(board for board, _ in self.places), len(ports), len(calibration.addresses)
        )
        if len(ports) not in (1, count) or len(set(ports)) < len(ports):
            raise InputError(
                f"the calibration uses {count} {self.board_name} boards; give each its own --port, "
                "or one --port if they share a line"
            )
        self.shares_port = len(ports) < count
        self.addresses = list(calibration.addresses) or [
            self.first_address + (board if self.shares_port else 0) for board in range(count)
        ]
        distinct = len(set(self.addresses[:count])) if self.shares_port else len(self.addresses)
        if distinct < count:
            raise InputError(f"the calibration uses {count} boards; give each its own `addresses`")
        self.board_ports = list(ports) * count if self.shares_port else list(ports)

    def joints_on(self, board: int) -> dict[int, int]:
        """The joint at each channel in use, in the order of the channels."""
        return dict(sorted((c, j) for j, (b, c) in enumerate(self.places) if b == board))

    def reading(self, joint: int, pulse: float) -> Reading:
        """For the pulse in µs that a board says it sends, which is 0 when it sends none."""
        if not pulse:
            return Reading(joint, holding=False)
        return Reading(joint, self.calibration.joints[joint].angle_at_pulse(pulse), holding=True)

    def rating(self, joint: int) -> Rating:
        calibration = self.calibration.joints[joint]
        half = calibration.pulse_travel / 2
        return Rating(*calibration.joint_range(-half, half))

    def label(self, joint: int) -> str:
        board, channel = self.places[joint]
        of_board = f" of board {board}" if len(self.board_ports) > 1 else ""
        return f"channel {channel}{of_board} ({self.calibration.joints[joint].name})"

    def notices(self) -> Iterator[Notice]:
        yield Notice(
            Level.OK,
            f"servos on a {self.board_name} give no feedback, so joint_states holds the commanded "
            "positions, and nothing watches heat, load or the battery",
        )


def runs(channels: Sequence[int], longest: int) -> Iterator[list[int]]:
    """Rising channels, cut into runs of neighbours that one command can set."""
    run: list[int] = []
    for channel in channels:
        if run and (channel != run[-1] + 1 or len(run) == longest):
            yield run
            run = []
        run.append(channel)
    if run:
        yield run
