"""The safety logic between a controller and a servo bus. It needs neither ROS nor legs.

driver = Driver(make_bus("dynamixel", calibration, ["/dev/ttyUSB0"]))
driver.open()                  # checks everything, with no torque
driver.start()
while running:                 # every `driver.period` seconds
    driver.command(targets)    # whenever there are new ones
    driver.cycle()
    positions = driver.positions
driver.stop()                  # sits down, then torque off
driver.close()
"""

import math
import time
from collections.abc import Iterator, Sequence
from enum import Enum

from motion_core.errors import InputError, TarsusError
from motion_core.notice import Level, Notice
from servo_hardware.belief import Belief
from servo_hardware.bus import BusError, ServoBus
from servo_hardware.joints import SHOWN, Joints
from servo_hardware.protection import Protection
from servo_hardware.roll_call import RollCall
from servo_hardware.sit_down import SitDown

COMMAND_TIMEOUT = 0.25  # seconds of silence after which the joints hold
READ_SHARE = 0.7  # of a cycle, by when reading is over; the rest is the caller's
REOPEN_EVERY = 0.5
BLACKOUT = 1.0  # seconds without positions after a break, so that the controller starts afresh
CHECK_EVERY = 0.1  # seconds between looks at heat, load and voltage
SITTING_TIME, UNFOLDING_TIME = 8.0, 30.0  # seconds that the controller gets to sit the robot down
RELAX_LIMIT = 1.0  # seconds to wait for the servos to confirm that they are limp


class Phase(Enum):
    CLOSED = "closed"
    LOST = "the port is lost"
    CALLING = "waiting for the servos"
    LIMP = "torque off"
    POWERING = "powering up"
    RUNNING = "running"
    SITTING = "sitting down"


class Driver:
    """`rest` is the pose in which torque may go off. Servos without feedback are taken to start
    in it, and `power_groups` (the legs, as joint indices) come on one after another.
    """

    def __init__(
        self,
        bus: ServoBus,
        rest: Sequence[float] | None = None,
        power_groups: Sequence[Sequence[int]] = (),
    ) -> None:
        self.bus = bus
        self.phase = Phase.CLOSED
        self.protection = Protection(bus)
        self.is_folded = False  # set while the straight way to `rest` is not free
        self._joints = Joints(bus, rest, power_groups)
        self._roll = RollCall(bus, time.monotonic())
        self._sit_down: SitDown | None = None
        self._wanted = False  # whether the caller wants torque
        self._relaxed_at = -math.inf
        self._command: list[float] | None = None
        self._outage = ""
        self._commanded_at = self._cycled_at = self._checked_at = -math.inf
        self._reopen_at = self._blackout_until = -math.inf

    @property
    def period(self) -> float:
        return self.bus.period

    @property
    def beliefs(self) -> Sequence[Belief]:
        """Each servo's filtered velocity, load, current, voltage and temperature."""
        return self._roll.beliefs

    @property
    def positions(self) -> list[float] | None:
        """None while they are unknown, and for a moment after a break."""
        if self.phase in (Phase.CLOSED, Phase.LOST, Phase.CALLING, Phase.POWERING):
            return None
        return None if time.monotonic() < self._blackout_until else list(self._joints.positions)

    @property
    def failed_joints(self) -> list[str]:
        """Those whose servo is silent, or has shut itself down while the others work."""
        return [
            joint.name
            for index, joint in enumerate(self.bus.calibration.joints)
            if index in self._roll.silent
            or (self._joints.goals and self.beliefs[index].alarm.value)
        ]

    @property
    def wants_to_sit(self) -> bool:
        """True while the controller should be told to sit, or to stay seated."""
        return self.phase is Phase.SITTING or bool(self.protection.reasons)

    @property
    def is_parked(self) -> bool:
        """After `park`: torque is off, or nothing more can be done for it."""
        if self._wanted or self.phase in (Phase.POWERING, Phase.RUNNING, Phase.SITTING):
            return False
        return not self._still_holding(time.monotonic())

    def open(self) -> None:
        """Find every servo, or raise the cause and the mend. No torque is turned on or off."""
        try:
            if not self._find_servos():  # they may have been starting up
                self.bus.close()
                self._find_servos()
            self._refuse_unfit_servos()
        except BaseException:
            self.bus.close()
            raise
        self._joints.observe(self._roll)
        self.phase = Phase.LIMP

    def start(self) -> None:
        """Let the next cycles turn torque on, wherever the joints are by then."""
        self._wanted = True
        if self.phase is Phase.LIMP:
            self._call_again(time.monotonic())

    def command(self, targets: Sequence[float]) -> None:
        """Targets that are not finite, or not one for each joint, are refused whole."""
        joints = self.bus.calibration.joints
        if len(targets) != len(joints):
            raise InputError(f"a command needs {len(joints)} joint targets, not {len(targets)}")
        if not all(map(math.isfinite, targets)):
            name = next(
                j.name for j, t in zip(joints, targets, strict=True) if not math.isfinite(t)
            )
            raise InputError(f"the target of {name} is not finite; give ordinary numbers")
        if self.positions is not None:
            self._command, self._commanded_at = list(targets), time.monotonic()

    def hold(self) -> None:
        """Forget the command now, without waiting for it to time out."""
        self._command = None

    def cycle(self) -> None:
        """Write all goals, then read for a part of the period. A fault of the bus never raises."""
        now = time.monotonic()
        dt = min(now - self._cycled_at, 2 * self.period)  # a stall is not made up for by a leap
        self._cycled_at = now
        try:
            if self.phase is Phase.LOST and now >= self._reopen_at:
                self.bus.open()
                self._call_again(time.monotonic())
            elif self.phase not in (Phase.LOST, Phase.CLOSED):
                self._move(now, dt)
                seconds = now + READ_SHARE * self.period - time.monotonic()
                self._roll.ask(self._joints.goal_values, now, seconds)
                self._advance(now)
        except BusError as error:
            self.bus.close()
            self._break_off(str(error), now)
            self.phase, self._reopen_at = Phase.LOST, time.monotonic() + REOPEN_EVERY

    def park(self) -> None:
        """Let the next cycles sit the robot down and turn torque off. See `is_parked`."""
        self._wanted = False

    def stop(self) -> None:
        """Park, and return when that is done."""
        self.park()
        self.hold()
        while not self.is_parked:
            due = time.monotonic() + self.period
            self.cycle()
            time.sleep(max(due - time.monotonic(), 0.0))

    def close(self) -> None:
        """Release the port. Servos that have torque go on holding."""
        self.bus.close()
        self._joints.release()
        self.phase, self._wanted = Phase.CLOSED, False

    def notices(self) -> Iterator[Notice]:
        if self._outage:
            yield Notice(Level.ERROR, f"{self._outage}. Tarsus keeps trying")
            return
        for joint in sorted(self._roll.silent):
            yield Notice(
                Level.ERROR,
                f"{self.bus.label(joint)} does not answer; check its cable, and that no other "
                "servo has its address",
            )
        for joint, returned_at in self._roll.returned_at.items():
            if time.monotonic() < returned_at + SHOWN and joint not in self._roll.silent:
                yield Notice(Level.OK, f"{self.bus.label(joint)} answers again")
        yield from self.protection.notices()
        yield from self._joints.notices(time.monotonic())
        yield from self.bus.notices()

    def _find_servos(self) -> bool:
        self.bus.open()
        self._roll = roll = RollCall(self.bus, time.monotonic())
        while not (roll.is_complete or roll.is_deaf(time.monotonic())):
            roll.ask({}, time.monotonic(), 4 * self.period)
            time.sleep(self.period / 4)
        return len(roll.known) == len(roll.beliefs)

    def _refuse_unfit_servos(self) -> None:
        known = self._roll.known
        self._joints.check_ranges(list(known))
        if any(belief.holding.value for belief in known.values()):
            return  # an earlier driver died under a standing robot, which now needs this one
        if missing := [joint for joint in range(len(self.beliefs)) if joint not in known]:
            raise BusError(self.bus.explain(missing))
        self.protection = Protection(self.bus)
        self.protection.update(known, False, time.monotonic())
        if self.protection.reasons:
            raise TarsusError(self.protection.reasons[0])

    def _move(self, now: float, dt: float) -> None:
        joints = self._joints
        fresh = now - self._commanded_at <= COMMAND_TIMEOUT
        targets: Sequence[float] | None = self._command if fresh else None
        if self.phase is Phase.SITTING and self._sit_down:
            rest = None if self.is_folded else joints.rest
            targets = self._sit_down.steer(targets, joints.pose(rest), rest, now, dt)
        joints.drive(targets, now, dt)

    def _advance(self, now: float) -> None:
        roll, joints = self._roll, self._joints
        if roll.is_deaf(now):
            ports = ", ".join(self.bus.ports)
            self._break_off(f"no servo answers on {ports}; check their power and cable", now)
            self._call_again(now)
            return
        joints.observe(roll)
        if self.phase is Phase.CALLING:
            if not roll.is_complete:
                return
            self._outage, self._checked_at, self.phase = "", -math.inf, Phase.LIMP
        if now - self._checked_at >= CHECK_EVERY:
            self._check(now)
        may_run = self._wanted and not self.protection.reasons
        if self.phase is Phase.LIMP:
            self._stay_limp_or_power(may_run, now)
        elif self.phase is Phase.POWERING:
            if joints.power_next(roll, now):
                self.phase = Phase.RUNNING
        elif self.phase is Phase.RUNNING:
            joints.restore(roll, now)
            if not may_run:
                may_unfold = self.is_folded and not self.protection.reasons
                patience = UNFOLDING_TIME if may_unfold else SITTING_TIME
                self.phase, self._sit_down = (
                    Phase.SITTING,
                    SitDown(joints.pose(None), now, patience),
                )
        elif self._sit_down and self._sit_down.is_done:
            joints.release()
            self.bus.disable(range(len(self.beliefs)))
            self.phase, self._relaxed_at = Phase.LIMP, now

    def _check(self, now: float) -> None:
        had_to_rest = bool(self.protection.reasons)
        self.protection.update(self._roll.known, bool(self._joints.goals), now)
        if had_to_rest and not self.protection.reasons and self.phase is Phase.LIMP:
            self._blackout_until = now + BLACKOUT
        self._checked_at = now

    def _stay_limp_or_power(self, may_run: bool, now: float) -> None:
        self._command = None
        if holding := self._still_holding(now):
            self.bus.disable(holding)  # the first packet got no reply, and may have been lost
            return
        # Servos that were found holding are taken over even if they must rest, to sit them down.
        found_holding = self._relaxed_at == -math.inf and any(b.holding.value for b in self.beliefs)
        if may_run or (self._wanted and found_holding):
            self.phase = Phase.POWERING

    def _still_holding(self, now: float) -> list[int]:
        if self.phase is not Phase.LIMP or now - self._relaxed_at > RELAX_LIMIT:
            return []
        return [joint for joint, belief in enumerate(self.beliefs) if belief.holding.value]

    def _break_off(self, outage: str, now: float) -> None:
        """Forget every goal and command. The first cause of an outage is the one reported."""
        self._joints.release()
        self._outage = self._outage or outage
        self._command, self._blackout_until = None, now + BLACKOUT

    def _call_again(self, now: float) -> None:
        self._roll = RollCall(self.bus, now)
        self.phase, self._relaxed_at = Phase.CALLING, -math.inf
