"""Finding servos whose ID, protocol or baud rate is not known, and saying why one is missing."""

import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from servo_hardware.bus import BusError
from servo_hardware.dynamixel.link import BROADCAST, PING, RETURN_DELAY, USB_DELAY, Link
from servo_hardware.dynamixel.models import MODELS, TABLES, Block
from servo_hardware.serial_port import SerialPort

PING_SLOT = 0.003  # seconds for each ID, by which a servo delays its reply to a broadcast ping
PING_REPLY = {1: 6, 2: 14}  # bytes
PING_GAP = 0.0005  # seconds of slack after each ping of a sweep


@dataclass(frozen=True)
class Line:
    """One way to talk on a port."""

    protocol: int
    baud: int

    def __str__(self) -> str:
        return f"Protocol {self.protocol}.0 at {self.baud} baud"


@dataclass(frozen=True)
class Found:
    """`model_number` is None for a servo that answers only pings, and for a shared ID."""

    id: int
    line: Line
    model_number: int | None
    is_shared: bool = False

    @property
    def model(self) -> str:
        if self.model_number in MODELS:
            return MODELS[self.model_number].name
        return "unknown" if self.model_number is None else f"unknown ({self.model_number})"


def usual_lines(protocol: int | None = None, baud: int | None = None) -> list[Line]:
    """Each protocol at each of its rates, the most likely first."""
    ranked = [
        (rank, Line(table.protocol, rate))
        for table in TABLES.values()
        if protocol in (None, table.protocol)
        for rank, rate in enumerate([baud] if baud else table.bauds)
    ]
    return [line for _, line in sorted(ranked, key=lambda item: item[0])]


def links_on(port: SerialPort, lines: Iterable[Line]) -> Iterator[tuple[Line, Link]]:
    """Switch the port to each line in turn, passing over rates that the adapter lacks."""
    for line in lines:
        try:
            port.set_baud(line.baud)
        except BusError:
            continue
        yield line, Link(port, line.protocol)


def sweep(link: Link, ids: Sequence[int]) -> tuple[set[int], set[int]]:
    """Ping without waiting on USB. Gives who answered, and after whose ping came garbage."""
    link.learn_echo()
    answered: set[int] = set()
    garbled: set[int] = set()
    for servo in ids:
        before = link.garbled
        link.send(servo, PING)
        until = (
            link.quiet_at
            + RETURN_DELAY
            + link.wire_time(PING_REPLY[link.table.protocol])
            + PING_GAP
        )
        answered |= _listen(link, until)
        if link.garbled > before:
            garbled.add(servo)
    answered |= _listen(link, time.monotonic() + USB_DELAY)
    return answered & set(ids), garbled


def scan(
    port: SerialPort, lines: Sequence[Line], progress: Callable[[Line, int], None]
) -> list[Found]:
    found: list[Found] = []
    doubtful: list[Found] = []
    for line, link in links_on(port, lines):
        progress(line, len(found))
        for servo in sorted(_candidates(link)):
            if result := examine(link, servo):
                (found if is_set_to(link, servo) else doubtful).append(result)
    # Some USB bridges ignore the baud rate, and show each servo at all of them.
    for result in doubtful:
        if not any(f.id == result.id and f.line.protocol == result.line.protocol for f in found):
            found.append(result)
    return found


def examine(link: Link, servo: int) -> Found | None:
    """Whether a servo has this ID, and which model it is."""
    line, before = Line(link.table.protocol, link.port.baud), link.garbled
    answers: list[bytes] = []
    for attempt in range(6):
        if status := link.read(servo, Block(0, 3), tries=1):
            if status.data in answers:
                return Found(servo, line, int.from_bytes(status.data[:2], "little"))
            answers.append(status.data)
        elif attempt >= 1 and not answers and link.garbled == before:
            break
    if status := link.ping(servo):
        return Found(servo, line, int.from_bytes(status.data[:2], "little") or None)
    return Found(servo, line, None, is_shared=True) if link.garbled >= before + 4 else None


def relax_all(port: SerialPort, lines: Sequence[Line]) -> None:
    """Turn every servo's torque off by broadcast, without knowing who is there."""
    for _, link in links_on(port, lines):
        link.write(BROADCAST, link.table.registers["torque_enable"], 0)


def protocol_on(port: SerialPort, ids: Sequence[int]) -> int | None:
    """The protocol in which most of these servos answer."""
    for _ in range(3):
        counts = {}
        for protocol, table in TABLES.items():
            answered, _ = sweep(Link(port, protocol), [i for i in ids if i <= table.highest_id])
            if len(answered) > len(ids) / 2:
                return protocol
            counts[protocol] = len(answered)
        if any(counts.values()):
            return max(counts, key=counts.__getitem__)
    return None


def explain_silence(link: Link, labels: Mapping[int, str], others: int) -> str:
    """Why the servos in `labels` give no readings, when `others` do."""
    port, ids = link.port, list(labels)
    here = Line(link.table.protocol, port.baud)
    scan_it = f"`tarsus servo scan --port {port.path}`"
    if found := examine(link, ids[0]):
        if found.is_shared:
            return (
                f"the replies of {labels[ids[0]]} are garbled, as when two servos share an ID; "
                "connect one of them alone, and give it another with `tarsus servo set-id`"
            )
        if link.read(ids[0], link.table.identity) is None:
            return (
                f"{labels[ids[0]]} answers only pings, since its Status Return Level is 0; "
                f"`tarsus servo info --port {port.path} --id {ids[0]}` sets it right"
            )
        return f"{labels[ids[0]]} answers only now and then; check its cable, and try again"
    for line, other in links_on(port, [line for line in usual_lines() if line != here]):
        if answered := sweep(other, [i for i in ids if i <= other.table.highest_id][:8])[0]:
            who = labels[min(answered)] + " answers" if others else "the servos answer"
            if line.protocol != here.protocol and others:
                return f"{who} in Protocol {line.protocol}.0, unlike the others; do not mix them"
            if line.baud == here.baud:
                return f"{who} in {line}; put `protocol: {line.protocol}` in the calibration"
            setting = "" if others else f", or put `baud: {line.baud}` in the calibration"
            return (
                f"{who} at {line.baud} baud on {port.path}, not at {here.baud}; run `tarsus servo "
                f"set-baud --port {port.path} --new-baud {here.baud}`{setting}"
            )
    if not others:
        return (
            f"none of the {len(ids)} servos answers on {port.path}, at {here.baud} baud or any "
            f"usual rate; check their power and the cable, or run {scan_it} to see their IDs"
        )
    named = ", ".join(labels[servo] for servo in ids[:6]) + (", ..." if len(ids) > 6 else "")
    rest = "only 1 other does" if others == 1 else f"{others} others do"
    does, its = ("does", "its") if len(ids) == 1 else ("do", "their")
    return (
        f"{named} {does} not answer on {port.path} at {here.baud} baud; {rest}. "
        f"Check {its} cable, or run {scan_it} to see whether {its} ID changed"
    )


def _candidates(link: Link) -> set[int]:
    """IDs worth a closer look. A reply may be garbled, so doubt counts too."""
    everyone = range(link.table.highest_id + 1)
    if link.table.protocol == 2:
        link.send(BROADCAST, PING)
        wait, answered = len(everyone) * PING_SLOT + USB_DELAY, set()
        while statuses := link.receive(wait):
            answered |= {status.id for status in statuses}
        if not answered and not link.garbled:
            return set()
    answered, garbled = sweep(link, everyone)
    if answered or garbled:  # this line is in use, so a lost reply must not hide a servo
        again, garbled_again = sweep(link, [i for i in everyone if i not in answered])
        answered, garbled = answered | again, garbled | garbled_again
    return answered | garbled


def _listen(link: Link, until: float) -> set[int]:
    size = 0 if link.table.protocol == 1 else 3
    answered: set[int] = set()
    while time.monotonic() < until:
        answered |= {s.id for s in link.receive(until - time.monotonic()) if len(s.data) == size}
    return answered


def is_set_to(link: Link, servo: int) -> bool:
    """Whether the servo's own register names the rate that the port is at."""
    status = link.read(servo, Block(link.table.registers["baud"].address, 1))
    return status is None or status.data[0] == link.table.bauds.get(link.port.baud, status.data[0])
