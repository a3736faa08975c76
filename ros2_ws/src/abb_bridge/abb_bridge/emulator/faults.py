"""What can be wrong with the emulated controller."""

from enum import StrEnum


class Fault(StrEnum):
    ESTOP = "estop"
    MOTORS_OFF = "motors_off"
    MANUAL = "manual"
    TASK_STOPPED = "task_stopped"
    EXECUTION_ERROR = "execution_error"
    DROPPED_LINK = "dropped_link"
    SILENT = "silent"
    GARBAGE = "garbage"
    NO_STATUS = "no_status"
    NO_STOP_REPLY = "no_stop_reply"
    NO_SKIP = "no_skip"


MEANINGS = {
    Fault.ESTOP: "the emergency stop is pressed",
    Fault.MOTORS_OFF: "the motors are off",
    Fault.MANUAL: "manual mode, which runs slower than asked",
    Fault.TASK_STOPPED: "the motion task is stopped",
    Fault.EXECUTION_ERROR: "an error has stopped the motion task",
    Fault.DROPPED_LINK: "both connections are closed, and new ones are refused",
    Fault.SILENT: "no byte passes, though the connections stay open, as with a pulled cable",
    Fault.GARBAGE: "random bytes take the place of every message from the controller",
    Fault.NO_STATUS: "a server from before 1.3.1, which sends no STATUS",
    Fault.NO_STOP_REPLY: "a server from before 1.1.5, which does not answer STOP",
    Fault.NO_SKIP: "a server from 2018, which never skips the first point",
}

# While one of these lasts the arm stands, and afterwards it goes on with what it was given.
HALTING = frozenset({Fault.ESTOP, Fault.MOTORS_OFF, Fault.TASK_STOPPED, Fault.EXECUTION_ERROR})
