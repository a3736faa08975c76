"""An emulated serial device: bytes in, timed bytes out, and faults on command."""

import inspect
import math
import random
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import Any

from motion_core.errors import InputError, UnknownChoiceError

BITS_PER_BYTE = 10
LATE_BY = 0.02  # seconds
Timed = list[tuple[float, bytes]]  # bytes, with the time at which the host gets them


class Device(ABC):
    """It keeps no clock of its own, so it runs on a pty or in a test's made-up time."""

    def __init__(self, baud: int, latency: float, seed: int) -> None:
        self.baud = baud  # that of its port until the host sets one
        self.latency = latency  # seconds that USB adds to a reply
        self.now = 0.0
        self.random = random.Random(seed)
        self.shares = dict.fromkeys(("corrupt", "short", "late"), 0.0)

    @abstractmethod
    def receive(self, data: bytes, baud: int, now: float) -> Timed:
        """The host has begun to send these bytes."""

    @abstractmethod
    def report(self) -> dict[str, Any]: ...

    def commands(self) -> Mapping[str, Callable[..., None]]:
        """Each takes numbers. Its signature and its docstring are its help."""
        return {"corrupt": self.corrupt, "short": self.short, "late": self.late}

    def obey(self, line: str, now: float) -> None:
        """Carry out a line such as "dead 14"."""
        name, *words = line.split() or [""]
        commands = self.commands()
        if name not in commands:
            raise UnknownChoiceError("command", name, commands)
        try:
            numbers = [_number(word) for word in words]
            inspect.signature(commands[name]).bind(*numbers)
        except (TypeError, ValueError):
            raise InputError(f"cannot read {line[:80]!r}; type `{self._usage(name)}`") from None
        self.now = max(self.now, now)
        commands[name](*numbers)

    def help(self) -> dict[str, str]:
        return {self._usage(name): inspect.getdoc(do) or "" for name, do in self.commands().items()}

    def corrupt(self, share: float) -> None:
        """Flip a bit in this share of the replies."""
        self.set_share("corrupt", share)

    def short(self, share: float) -> None:
        """Cut this share of the replies short."""
        self.set_share("short", share)

    def late(self, share: float) -> None:
        """Deliver this share of the replies 20 ms late."""
        self.set_share("late", share)

    def set_share(self, fault: str, share: float) -> None:
        if not 0 <= share <= 1:
            raise InputError(f"{fault} takes a share from 0 to 1, such as 0.05, not {share:g}")
        self.shares[fault] = share

    def happens(self, fault: str) -> bool:
        return self.shares[fault] > 0 and self.random.random() < self.shares[fault]

    def deliver(self, reply: bytes, sent_at: float) -> tuple[float, bytes]:
        """What the wire and the adapter make of a reply."""
        if self.happens("corrupt"):
            spoilt = bytearray(reply)
            spoilt[self.random.randrange(len(reply))] ^= 1 << self.random.randrange(8)
            reply = bytes(spoilt)
        if len(reply) > 1 and self.happens("short"):
            reply = reply[: self.random.randrange(1, len(reply))]
        return sent_at + self.latency + (LATE_BY if self.happens("late") else 0.0), reply

    def _usage(self, name: str) -> str:
        words = [name]
        for parameter in inspect.signature(self.commands()[name]).parameters.values():
            word = {"servo": "ID", "on": "on|off"}.get(parameter.name, parameter.name.upper())
            words.append(word if parameter.default is parameter.empty else f"[{word}]")
        return " ".join(words)


def _number(word: str) -> float:
    number = float({"on": "1", "off": "0"}.get(word, word))
    if not math.isfinite(number):
        raise ValueError(word)
    return number
