"""The loop that couples a controller with the simulator."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Protocol

from legged_core.readings import Readings
from motion_core.errors import InputError
from motion_core.notice import Notice
from motion_core.rotations import Array
from mujoco_sim.simulation import Simulation
from tarsus.trials.measures import Measures

PERIOD = 0.005  # the controllers' 200 Hz
NOTICE_STEPS = 10  # control steps between two looks at the controller's notices


class Controller(Protocol):
    @property
    def status(self) -> str: ...

    def step(self, dt: float, readings: Readings) -> Sequence[float]: ...

    def notices(self) -> Iterable[Notice]: ...


class Trial:
    """Give the controller a command, call `run`, and read `measures`, as often as you like.

    The controller gets the robot's own sensors and nothing else. Each of `watchers` is called
    after every control step. `notices` collects what the controller has said, each thing once.
    """

    def __init__(self, simulation: Simulation, controller: Controller) -> None:
        self.simulation = simulation
        self.robot = simulation.robot
        self.measures = Measures(simulation, controller.status)
        self.notices: list[Notice] = []
        self.watchers: list[Callable[[], None]] = []
        self._controller = controller

    @property
    def status(self) -> str:
        return self._controller.status

    def run(self, seconds: float, until: Callable[[], object] | None = None) -> bool:
        """Run for `seconds`, or until the condition holds. Tells whether the condition ended it."""
        if not 0 <= seconds < math.inf:
            raise InputError(f"cannot run for {seconds:g} seconds; give a time of zero or more")
        simulation, controller = self.simulation, self._controller
        met = False
        for count in range(round(seconds / PERIOD)):
            simulation.step(controller.step(PERIOD, simulation.readings()), PERIOD)
            self.measures.add(simulation.truth(), controller.status)
            if count % NOTICE_STEPS == 0:
                self._collect_notices()
            for watcher in self.watchers:
                watcher()
            if met := bool(until and until()):
                break
        self._collect_notices()
        return met

    def restart_measures(self) -> None:
        """Measure from here and now. Only a fall is remembered."""
        fell = self.measures.fell
        self.measures = Measures(self.simulation, self.status)
        self.measures.fell |= fell

    def has_arrived(self) -> bool:
        """Whether a command that has an end, such as `--to`, has come to it."""
        return False

    def summary(self) -> dict[str, object]:
        """The object that `tarsus run --json` prints."""
        notices = [notice.text for notice in self.notices]
        return {**self.measures.summary(), "status": self.status, "notices": notices}

    def mapped_ground(self) -> Array | None:
        """The controller's height map, as rows of x, y and z in the world's frame."""
        return None

    def tool_position(self) -> Array | None:
        """Where the tip of the robot's arm truly is, if it has one."""
        return None

    def _collect_notices(self) -> None:
        self.notices += [new for new in self._controller.notices() if new not in self.notices]
