"""Feet that feel: a swing ends when the foot's switch closes.

A foot that is stopped on its way up lifts higher and tries again. One that finds nothing keeps
lowering, and the gait waits for it. If it finds nothing within reach, that is an edge, and it goes
back to where it came from. When a foot that carries the robot slides off, the others catch it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from math import hypot, inf

from legged_core.foot import Foot, Swing
from legged_core.stance import Stance
from legged_core.stepper import Stepper
from legged_core.switches import Switches
from legged_core.twist import STILL, Twist
from motion_core.notice import Level, Notice

CLEAR_OF_GROUND = 0.25  # the progress before which a closed switch means nothing
LOST_AFTER = 0.12  # seconds for which a planted foot's switch may be open
LATE = 0.1  # of a step's height: the body stops for a foot that is this far below its target
DOUBTFUL = 0.4  # and leans back for one that is this far, in case its neighbour is on a rim
RETREAT = 0.7  # of the top speed
SHAKEN = 0.5  # seconds for which it leans back after a catch
MOST_CATCHES, FORGIVEN_AFTER = 2, 6.0  # in quick succession; seconds for each
TIPPING = 0.015  # radians
CATCH_TIME = 0.13  # seconds, and up to a swing's time more for the way back
MOST_RETRIES = 2
MOST_MISSES = 3  # places where a foot finds no ground, before it takes the robot to be held up
LONGEST_RETREAT = 3.0  # seconds


class Stage(Enum):
    STEPPING = auto()  # on its way to a foothold, or feeling for it
    CLIMBING = auto()  # straight up, beside an obstacle
    WITHDRAWING = auto()  # straight up, beyond an edge
    CATCHING = auto()  # back down, because another foot has slid off
    EASING = auto()  # back up, to end the step although its switch has felt nothing


@dataclass(slots=True)
class Step:
    """One foot's time in the air, which may take several swings."""

    swing: Swing
    start_height: float
    start_up: tuple[float, float]
    stage: Stage = Stage.STEPPING
    has_opened: bool = False
    retries: int = 0
    misses: int = 0
    probed: float = 0.0  # how far it has lowered since its swing ended
    tilt_before_probing: float = 0.0
    has_dipped: bool = False  # the body sank towards it meanwhile, so it hangs in the air
    waited: float = 0.0

    def is_tipping(self, up: tuple[float, float]) -> bool:
        """Whether the body has begun to fall since this foot lifted, and before it could land.

        A foot that slides down a rim keeps its switch closed, so only the IMU tells in time.
        """
        is_early = self.stage is Stage.STEPPING and self.swing.progress < 0.6 and not self.retries
        return is_early and hypot(*up) > hypot(*self.start_up) + TIPPING


class Touchdown:
    def __init__(self, stepper: Stepper, stance: Stance, names: Sequence[str]) -> None:
        self.switches = Switches(names)
        self.is_feeling = False
        self._stepper, self._stance, self._names = stepper, stance, names
        self._steps: dict[int, Step] = {}
        self._probing_speed = 0.8 * stance.step_height / stance.swing_time
        self._course = Twist(1.0, 0.0, 0.0)  # the latest velocity that was not zero
        self._shaken_for, self._catches = -inf, 0.0
        self._trouble = 0.0, 0.0  # the side on which the ground is in doubt
        self._edge: tuple[int, Twist] | None = None  # who found it, and on which course

    @property
    def is_at_edge(self) -> bool:
        return self._edge is not None

    def feel(self, dt: float, contacts: Sequence[bool] | None, up: tuple[float, float]) -> None:
        """`up` is the direction against gravity in the walk frame, or zero without an IMU."""
        stepper, switches = self._stepper, self.switches
        switches.update(dt, contacts)
        self._shaken_for -= dt
        self._catches = max(self._catches - dt / FORGIVEN_AFTER, 0.0)
        for leg in self._steps.keys() - stepper.legs:
            del self._steps[leg]  # it has failed, so what it did not find means nothing
            self._edge = None if self._edge and self._edge[0] == leg else self._edge
        stepper.lands_by_touch = switches.working | self._steps.keys()
        self.is_feeling = True
        # A trot tips by design. And a step that always tips the body must be taken in the end.
        may_catch = not stepper.gait.tilt_gain and self._catches < MOST_CATCHES
        if may_catch and any(step.is_tipping(up) for step in self._steps.values()):
            self._trouble = -up[0], -up[1]
            self._catch()
        for leg in stepper.legs:
            foot = stepper.feet[leg]
            if foot.swing is None:
                self._steps.pop(leg, None)
                if switches.open_for[leg] > LOST_AFTER and self._must_carry(leg):
                    stepper.launch(leg, Swing(1.0, 0.0, progress=1, travelled=1, is_aimed=False))
            elif leg in stepper.lands_by_touch:
                if leg not in self._steps:
                    self._steps[leg] = Step(foot.swing, foot.bump, up)
                self._guide(leg, foot, self._steps[leg], dt, up[0] * foot.x + up[1] * foot.y)

    def stop_feeling(self) -> None:
        """Steps that are under way end by the clock."""
        self.switches = Switches(self._names)
        self._stepper.lands_by_touch, self.is_feeling = set(), False
        self._steps.clear()
        self._edge, self._shaken_for = None, -inf

    def allow(self, wanted: Twist) -> Twist:
        """What the body may do of `wanted`, for what the feet have found."""
        stepper = self._stepper
        withdrawing = [leg for leg, step in self._steps.items() if step.stage is Stage.WITHDRAWING]
        deepest, leg = max(
            [(step.probed, leg) for leg, step in self._steps.items()], default=(0, 0)
        )
        # After a catch, a foot may find no ground just because the tilt holds it up.
        if deepest and self._shaken_for < -2 * SHAKEN:
            self._trouble = stepper.feet[leg].x, stepper.feet[leg].y
        height = self._stance.step_height
        is_doubtful = bool(withdrawing) or deepest > DOUBTFUL * height or self._shaken_for > 0
        stepper.is_wary = is_doubtful or deepest > LATE * height
        if is_doubtful and (away := self._way_out(withdrawing)):
            return away.scaled(RETREAT / stepper.effort(away))
        if stepper.is_wary:
            return STILL
        if self._edge is not None:
            foot, course = stepper.feet[self._edge[0]], self._edge[1]
            (vx, vy), (ex, ey) = wanted.at(foot.x, foot.y), course.at(foot.x, foot.y)
            if stepper.airborne or vx * ex + vy * ey >= 0.2 * hypot(vx, vy) * hypot(ex, ey):
                return STILL
            self._edge = None
        if wanted.size(stepper.radius) > 1e-9:
            self._course = wanted
        return wanted

    def notices(self) -> list[Notice]:
        notices = self.switches.notices()
        if self._edge is not None:
            text = (
                f"stopped at an edge: {self._names[self._edge[0]]} found no ground within "
                f"{self._stance.depth:.2f} m; walk away from it, or on a stand turn touchdown off"
            )
            notices.append(Notice(Level.WARN, text))
        return notices

    def _catch(self) -> None:
        """Feet in the air push back down to where they lifted from. Then the body leans back,
        and it is the turn of the foot that slid."""
        stance, feet = self._stance, self._stepper.feet
        for leg, step in self._steps.items():
            if feet[leg].swing and step.stage is Stage.STEPPING and step.swing.progress < 1:
                x, y = -step.swing.gone_x, -step.swing.gone_y
                down = min(step.start_height - feet[leg].bump, 0.0)
                seconds = CATCH_TIME + stance.swing_time * hypot(x, y) / (3 * stance.stride)
                self._swing(leg, step, Swing(seconds, 0.0, x, y, down))
                step.stage, step.has_opened = Stage.CATCHING, True
        self._shaken_for, self._catches = SHAKEN, self._catches + 1

    def _way_out(self, withdrawing: Sequence[int]) -> Twist | None:
        """Along the course, away from the trouble, until the body is well behind its feet."""
        course = self._course
        if any(map(self._is_too_far_out, withdrawing)):
            return course.scaled(-1.0)
        x, y = self._trouble
        is_behind = course.forward * x + course.left * y < -0.3 * hypot(x, y) * hypot(*course[:2])
        away = course if is_behind else course.scaled(-1.0)
        gone = []
        for foot in map(self._stepper.feet.__getitem__, self._stepper.legs):
            vx, vy = away.at(foot.home_x, foot.home_y)
            if foot.swing is None and (speed := hypot(vx, vy)):
                gone.append(((foot.home_x - foot.x) * vx + (foot.home_y - foot.y) * vy) / speed)
        return away if sum(gone) < 0.3 * self._stepper.reach * len(gone) else None

    def _must_carry(self, leg: int) -> bool:
        """While others are in trouble, a foot that has lost the ground must not push the robot
        over."""
        stepper = self._stepper
        in_use = stepper.twist != STILL and stepper.time_until_lift(leg) > LOST_AFTER
        return in_use and not stepper.is_wary and leg in self.switches.working

    def _guide(self, leg: int, foot: Foot, step: Step, dt: float, tilt: float) -> None:
        switches, swing = self.switches, step.swing
        is_closed = switches.open_for[leg] == 0
        step.has_opened |= switches.is_surely_open(leg)
        if step.stage is not Stage.STEPPING:
            step.waited += dt
            if swing.progress == 1:
                self._step_on(leg, foot, step)
        elif leg not in switches.working:
            if swing.progress == 1:
                self._land(leg)
        elif is_closed and step.has_opened and swing.progress > CLEAR_OF_GROUND:
            if swing.progress < 0.5 and step.retries < MOST_RETRIES:
                self._climb(leg, step)
            else:
                switches.vouch_for(leg)
                self._land(leg)
        elif is_closed and swing.progress == 1:
            switches.suspect(leg, "closed")
            self._land(leg)
        elif swing.progress == 1:
            self._probe(leg, foot, step, dt, tilt)

    def _probe(self, leg: int, foot: Foot, step: Step, dt: float, tilt: float) -> None:
        """`tilt` is how far the body's tilt has raised the place over this foot."""
        if step.probed == 0:
            step.tilt_before_probing, step.has_dipped = tilt, False
        step.probed += self._probing_speed * dt
        foot.bump -= self._probing_speed * dt
        raised = tilt - step.tilt_before_probing
        step.has_dipped |= raised < -self._stance.step_height / 10
        if not step.has_dipped and raised > max(self._stance.step_height, step.probed) / 5:
            # It is jacking the body up, so it stands on something, whatever its switch says.
            self.switches.suspect(leg, "open")
            self._swing(leg, step, Swing(0.15, 0.0, to_go_z=min(2 * raised, step.probed)))
            step.stage = Stage.EASING
        elif self._stepper.ground.under(foot) < -0.95 * self._stance.depth:
            self._edge, step.misses = (leg, self._course), step.misses + 1
            if step.misses < MOST_MISSES:
                step.stage, step.waited = Stage.WITHDRAWING, 0.0
                height = max(step.start_height, 0.0) + self._stance.step_height
            else:
                step.stage, height = Stage.EASING, step.start_height
            rise = height - foot.bump
            self._swing(leg, step, Swing(2 * self._stance.swing_time, 0.0, to_go_z=rise))

    def _climb(self, leg: int, step: Step) -> None:
        old, stance = step.swing, self._stance
        back = -0.15 * stance.step_height / (hypot(old.to_go_x, old.to_go_y) or 1.0)
        up = Swing(0.6 * stance.swing_time, 0.0, old.to_go_x * back, old.to_go_y * back)
        up.to_go_z = 0.7 * stance.step_height
        self._swing(leg, step, up)
        step.stage, step.retries = Stage.CLIMBING, step.retries + 1

    def _step_on(self, leg: int, foot: Foot, step: Step) -> None:
        """What follows a straight move, such as over the obstacle, or back from the edge."""
        stance = self._stance
        if step.stage is Stage.EASING:
            self._land(leg)
        elif step.stage is Stage.CATCHING:
            step.stage = Stage.STEPPING
        elif step.stage is Stage.CLIMBING:
            over = Swing(stance.swing_time, 0.3 * stance.step_height, to_go_z=-foot.bump / 2)
            self._swing(leg, step, over, is_aimed=True)
            step.stage = Stage.STEPPING
        elif not self._is_too_far_out(leg):
            x, y = self._way_back(leg)
            back = Swing(1.5 * stance.swing_time, 0.0, x, y, -0.3 * stance.step_height)
            self._swing(leg, step, back)
            back.gone_x, back.gone_y = -x, -y  # if this fails too, it has nowhere to go back to
            step.stage, step.retries = Stage.STEPPING, MOST_RETRIES

    def _way_back(self, leg: int) -> tuple[float, float]:
        """To where it lifted off, and some way further in, since that may have been the rim."""
        foot, swing = self._stepper.feet[leg], self._steps[leg].swing
        vx, vy = self._course.at(foot.x, foot.y)
        extra = 0.25 * self._stance.reach / (hypot(vx, vy) or 1.0)
        return -swing.gone_x - vx * extra, -swing.gone_y - vy * extra

    def _is_too_far_out(self, leg: int) -> bool:
        foot, (x, y) = self._stepper.feet[leg], self._way_back(leg)
        distance = hypot(foot.x + x - foot.home_x, foot.y + y - foot.home_y)
        return distance > self._stepper.reach and self._steps[leg].waited < LONGEST_RETREAT

    def _swing(self, leg: int, step: Step, swing: Swing, is_aimed: bool = False) -> None:
        swing.gone_x, swing.gone_y = step.swing.gone_x, step.swing.gone_y
        swing.is_aimed = is_aimed
        step.swing, step.probed = swing, 0.0
        self._stepper.launch(leg, swing)

    def _land(self, leg: int) -> None:
        del self._steps[leg]
        self.switches.open_for[leg] = 0.0
        self._stepper.land(leg)
        self._stepper.learn_ground()
