"""What the RAPID servers do with each message, apart from their sockets."""

from collections.abc import Callable

from abb_bridge import simple_message as wire
from abb_bridge.arm import Arm
from abb_bridge.emulator.faults import Fault
from abb_bridge.emulator.motion_task import MotionTask
from motion_core.rotations import Array

_NO_MESSAGE = wire.TrajectoryPoint(0, comm_type=0)  # a RAPID record starts as zeros
_STATE_TASK_ERRNO = 1095  # any number would do: it tells nothing of the motion task's fault


class Controller:
    """Call `task.advance` before each use, and before each change of `faults`."""

    def __init__(self, arm: Arm, joints: Array, log: Callable[[str], None], now: float) -> None:
        self.faults: set[Fault] = set()
        self.task = MotionTask(arm, joints, self.faults, log, now)
        self._log = log
        self._buffer: list[wire.TrajectoryPoint] = []
        self._previous = _NO_MESSAGE

    def receive(self, message: wire.Message) -> wire.Reply | None:
        """ROS_motionServer.mod. Its reply is always "success", and only a request gets one."""
        if isinstance(message, wire.TrajectoryPoint):
            self._previous = message
        else:
            # The error handler skips the failed receive, and so the old message runs again.
            self._log("ROS Socket Type Mismatch, or Missing Data")
        point = self._previous
        if point.sequence in (wire.START, wire.STOP):
            self._buffer.clear()
        if point.sequence != wire.STOP:
            self._append(point)
        if point.sequence in (wire.END, wire.STOP):
            self._log(f"Sending {len(self._buffer)} points to MOTION task")
            self.task.hand_over(self._buffer)
        mute = point.sequence == wire.STOP and Fault.NO_STOP_REPLY in self.faults
        return wire.Reply() if point.comm_type == wire.CommType.REQUEST and not mute else None

    def restart_motion_server(self) -> None:
        """After a disconnect. The arm moves on, and the buffer keeps its points."""
        self._previous = _NO_MESSAGE

    def state(self) -> list[wire.Message]:
        """One round of ROS_stateServer.mod."""
        joints = wire.JointFeedback(tuple(self.task.joints.tolist()))
        if Fault.NO_STATUS in self.faults:
            return [joints]
        in_error = Fault.EXECUTION_ERROR in self.faults
        status = wire.Status(
            drives_powered=not self.faults & {Fault.ESTOP, Fault.MOTORS_OFF},
            e_stopped=Fault.ESTOP in self.faults,
            error_code=_STATE_TASK_ERRNO if in_error else 0,
            in_error=in_error,
            in_motion=self.task.in_motion,
            mode=wire.MANUAL if Fault.MANUAL in self.faults else wire.AUTO,
            motion_possible=self.task.can_move,
        )
        return [joints, status]

    def _append(self, point: wire.TrajectoryPoint) -> None:
        if len(self._buffer) == wire.BUFFER_POINTS:
            self._log("Too Many Trajectory Points")
        else:
            self._buffer.append(point)
