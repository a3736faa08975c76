"""The gait engine: it moves the feet through the walk frame, for any number of legs.

`plan` decides, some fifty times a second, how fast the body may go and where the feet shall land.
`advance` runs at every tick, and only moves things along.
"""

from collections.abc import Sequence
from math import cos, hypot, inf, radians, sqrt

from legged_core.foot import Foot, Swing
from legged_core.gait import Gait
from legged_core.ground import Ground
from legged_core.rhythm import Rhythm
from legged_core.stability import Point2
from legged_core.stance import Stance
from legged_core.sway import Sway
from legged_core.twist import STILL, Twist

LAST_AIM = 0.55  # the progress after which a swing's target stays where it is
SAME_DIRECTION = cos(radians(15))
HARD_BRAKING, BALANCING = 3.0, 0.4  # times the usual acceleration
STUCK_AFTER = 3.0  # seconds
AT_HOME = 0.002  # metres


class Stepper:
    def __init__(self, stance: Stance, gait: Gait, *, sways: bool = True) -> None:
        self.feet = [Foot(x, y, x, y) for x, y in stance.feet]
        self.ground = Ground(*stance.steepest)
        # On three feet, the one opposite the lifted leg carries little, and must not bounce off.
        margin = stance.margin * (1.35 if len(self.feet) == 4 else 1.0)
        self.sway = Sway(margin, stance.reach, stance.body_height)
        self.twist = STILL
        self.heading = 0.0  # the sum of all its turning
        self.step_height = stance.step_height
        self.reach = stance.reach
        self.lands_by_touch: set[int] = set()  # legs whose swing someone else ends
        self.airborne: list[int] = []
        self.is_wary = False  # no foot lifts, and the body brakes hard
        self.radius = max(hypot(x, y) for x, y in stance.feet)
        self._stance = stance
        self._sways = sways
        self._goal = self._wanted = STILL
        self._is_stepping = self._is_overrunning = False
        self._latest_lifted: Sequence[int] = ()
        self._is_tidying = False
        self._direction: Twist | None = None  # the one for which the rhythm was entered
        self.next_gait = gait
        self._take_up_gait()

    @property
    def is_moving(self) -> bool:
        return self._is_stepping or self.is_wary or bool(self.airborne) or self.twist != STILL

    @property
    def is_stuck(self) -> bool:
        return self._is_stepping and not self.airborne and self._rhythm.countdown < -STUCK_AFTER

    @property
    def is_at_home(self) -> bool:
        return all(self._is_home(leg) for leg in self.legs)

    @property
    def period(self) -> float:
        return self.next_gait.period(self._stance.swing_time)

    def change_gait(self, gait: Gait) -> None:
        """It takes over as soon as the body is slow enough for it."""
        self.next_gait = gait
        if gait.legs != self.legs:
            self._take_up_gait()

    def effort(self, twist: Twist) -> float:
        """The share of the top speed that `twist` asks of the fastest foot."""
        stance = self._stance
        stride = stance.stride * self.reach / stance.reach
        top = min(stride / self.next_gait.stance_time(stance.swing_time), stance.max_speed)
        return max([hypot(*twist.at(foot.home_x, foot.home_y)) for foot in self.feet]) / top

    def halt(self) -> None:
        """Drop all speed at once. Feet in the air will land where they are."""
        self.twist = self._goal = STILL
        self._is_stepping = False
        self.sway.hold()
        for leg in self.airborne:
            if swing := self.feet[leg].swing:
                swing.to_go_x = swing.to_go_y = 0.0
                swing.is_aimed = False

    def plan(self, wanted: Twist, centre: Point2 | None, *, tidy: bool = False) -> None:
        """`wanted` is within the top speed. `centre` is the centre of mass, for a gait that sways.

        With `tidy`, feet that are not at home step there.
        """
        if self.gait is not self.next_gait and self.effort(self.twist) < 1.01:
            self._take_up_gait()
        self._is_tidying = tidy and wanted == STILL and not self.is_at_home
        self._is_stepping = wanted != STILL or self._is_tidying
        if not self._is_stepping:
            self._direction = None
        elif self._has_turned(wanted):
            self._enter_rhythm(wanted)
        if self._is_tidying and not self.airborne:
            while all(map(self._is_home, self._rhythm.next.legs)):
                self._rhythm.move_on()
                self._rhythm.countdown = 0.0
        self._goal = self._within_reach(wanted)
        self._is_overrunning = self.twist != self._goal and self._would_overrun()
        for leg in self.airborne:
            self._aim(self.feet[leg], wanted)
        self._wanted = wanted
        if centre is None or not (self.gait.sways and self._sways):
            self.sway.centre()
            self.sway.is_safe = self.sway.is_centred
        else:
            self._balance(centre)

    def advance(self, dt: float) -> None:
        if self._is_stepping and not self.is_wary:
            rhythm = self._rhythm
            rhythm.countdown -= dt
            if rhythm.countdown < 1e-9 and self.sway.is_safe and rhythm.allows(self.airborne):
                self._lift()
        if self.twist != self._goal:
            self._accelerate(dt)
        if self.twist != STILL:
            self._travel(dt)
        for leg in self.airborne[:]:
            foot = self.feet[leg]
            if swing := foot.swing:
                foot.fly(swing, dt)
                if swing.progress == 1 and leg not in self.lands_by_touch:
                    self.land(leg)
        if self.sway.is_active:
            self.sway.advance(dt)
        if self.ground.is_moving:
            self.ground.advance(dt)

    def launch(self, leg: int, swing: Swing) -> None:
        self.feet[leg].swing = swing
        if leg not in self.airborne:
            self.airborne.append(leg)

    def land(self, leg: int) -> None:
        self.feet[leg].swing = None
        self.airborne.remove(leg)
        if self.gait.sways and self._sways:
            self.sway.is_safe = False  # until `plan` has looked at the next leg

    def learn_ground(self) -> None:
        self.ground.learn(self._walking_feet)

    def time_until_lift(self, leg: int) -> float:
        return self._rhythm.time_until(leg)

    def _is_home(self, leg: int) -> bool:
        foot = self.feet[leg]
        return hypot(foot.x - foot.home_x, foot.y - foot.home_y) < AT_HOME

    def _take_up_gait(self) -> None:
        self.gait = gait = self.next_gait
        self.legs = gait.legs
        self._walking_feet = [self.feet[leg] for leg in self.legs]
        self._rhythm = Rhythm(gait, gait.phase_offsets, self._stance.swing_time)
        self._direction = None
        for leg in set(self.airborne) - set(self.legs):
            self.land(leg)
        self.sway.is_safe = False

    def _has_turned(self, wanted: Twist) -> bool:
        before, radius = self._direction, self.radius
        if before is None or before == wanted:
            return before is None
        along = before[0] * wanted[0] + before[1] * wanted[1] + before[2] * wanted[2] * radius**2
        return along <= SAME_DIRECTION * before.size(radius) * wanted.size(radius)

    def _enter_rhythm(self, wanted: Twist) -> None:
        gait = self.gait
        offsets = gait.offsets_for(wanted) if gait.offsets_for else gait.phase_offsets
        wait = min(max(self._rhythm.countdown, 0.0), self._stance.swing_time)
        self._rhythm = Rhythm(gait, offsets, self._stance.swing_time)
        self._rhythm.enter(
            {leg: self._time_left(leg, wanted) for leg in self.legs},
            set(self._latest_lifted),
            set(self.airborne),
            wait if self.airborne else 0.0,
        )
        self._direction = wanted

    def _time_left(self, leg: int, twist: Twist) -> float:
        foot = self.feet[leg]
        return foot.time_left(*twist.at(foot.x, foot.y), self.reach)

    def _within_reach(self, wanted: Twist) -> Twist:
        """Slow down so that no foot leaves its workspace before its turn to step."""
        if wanted == STILL:
            return STILL
        share = inf
        for leg in self.legs:
            if self.feet[leg].swing is None:
                needed = max(self._rhythm.time_until(leg), 0.1)
                share = min(share, self._time_left(leg, wanted) / needed)
        return wanted if share >= 1 else wanted.scaled(share)

    def _would_overrun(self) -> bool:
        """Whether a foot would leave its workspace during the change to the new velocity.

        Only a gait with more feet down than it needs can afford to brake hard.
        """
        change = Twist(*[now - goal for now, goal in zip(self.twist, self._goal, strict=True)])
        seconds = change.size(self.radius) / self._stance.acceleration
        is_firm = len(self.legs) > 4 and not self.gait.sways
        return is_firm and any(self._time_left(leg, self.twist) < seconds for leg in self.legs)

    def _landing(self, foot: Foot, wanted: Twist) -> Point2:
        """Half a stroke ahead of home, so that the foot passes home in mid-stance."""
        stance_time = self.gait.stance_time(self._stance.swing_time)
        return wanted.carry(foot.home_x, foot.home_y, stance_time / 2)

    def _aim(self, foot: Foot, wanted: Twist) -> None:
        swing = foot.swing
        if swing is None or not swing.is_aimed or swing.progress > LAST_AIM:
            return
        x, y = self._landing(foot, wanted)
        x, y = self.twist.carry(x, y, (1 - swing.progress) * swing.duration)
        swing.to_go_x, swing.to_go_y = x - foot.x, y - foot.y

    def _balance(self, centre: Point2) -> None:
        lifted = self.airborne or (self._rhythm.next.legs if self._is_stepping else None)
        if lifted is None:
            self.sway.centre()
            self.sway.is_safe = False
            return
        feet = [self.feet[leg] for leg in self.legs if leg not in lifted]
        swing = self.feet[lifted[0]].swing
        seconds = (1 - swing.progress) * swing.duration if swing else self._stance.swing_time
        x, y = self._goal.carry(*centre, seconds)
        travel = x - centre[0], y - centre[1]
        self.sway.aim([(foot.x, foot.y) for foot in feet], centre, travel, anew=swing is None)

    def _lift(self) -> None:
        """A step that is longer or higher than the servos were reckoned for takes longer."""
        stance = self._stance
        self._latest_lifted = self._rhythm.next.legs
        legs = [leg for leg in self._latest_lifted if not (self._is_tidying and self._is_home(leg))]
        self._rhythm.move_on()
        stretch = max(1.0, self.step_height / stance.step_height)
        for foot in map(self.feet.__getitem__, legs):
            x, y = self._landing(foot, self._wanted)
            stretch = max(stretch, sqrt(hypot(x - foot.x, y - foot.y) / (1.1 * stance.stride)))
        for leg in legs:
            foot = self.feet[leg]
            if foot.swing is None:
                swing = Swing(stretch * stance.swing_time, self.step_height, to_go_z=-foot.bump)
                self.launch(leg, swing)
                self._aim(foot, self._wanted)

    def _accelerate(self, dt: float) -> None:
        twist, goal = self.twist, self._goal
        forward, left, turn = goal[0] - twist[0], goal[1] - twist[1], goal[2] - twist[2]
        change = sqrt(forward * forward + left * left) + abs(turn) * self.radius
        allowed = self._stance.acceleration * dt
        if self.is_wary or self._is_overrunning:
            allowed *= HARD_BRAKING
        elif self.airborne and self.gait.sways:
            allowed *= BALANCING
        if change <= allowed:
            self.twist = goal
        else:
            k = allowed / change
            self.twist = Twist(twist[0] + k * forward, twist[1] + k * left, twist[2] + k * turn)

    def _travel(self, dt: float) -> None:
        """The ground, and all that is fixed to it, moves by the inverse of the body's arc."""
        dx, dy, c, s = self.twist.arc(dt)
        for foot in self._walking_feet:
            x, y = foot.x - dx, foot.y - dy
            foot.x, foot.y = c * x + s * y, c * y - s * x
        if not s:
            return
        self.heading += self.twist.turn * dt
        ground = self.ground
        x, y = ground.slope_x, ground.slope_y
        ground.slope_x, ground.slope_y = c * x + s * y, c * y - s * x
        for foot in self.feet:
            if swing := foot.swing:
                x, y = swing.to_go_x, swing.to_go_y
                swing.to_go_x, swing.to_go_y = c * x + s * y, c * y - s * x
                x, y = swing.gone_x, swing.gone_y
                swing.gone_x, swing.gone_y = c * x + s * y, c * y - s * x
