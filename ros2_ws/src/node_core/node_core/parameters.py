"""Parameters with descriptions and ranges, where a bad value is refused with its reason."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from rcl_interfaces.msg import (
    FloatingPointRange,
    IntegerRange,
    ParameterDescriptor,
    SetParametersResult,
)
from rclpy.exceptions import ParameterException
from rclpy.node import Node
from rclpy.parameter import Parameter

from motion_core.errors import InputError, TarsusError, UnknownChoiceError

T = TypeVar("T")


@dataclass(frozen=True)
class _Rule:
    kind: type
    within: tuple[float, float] | None
    choices: Sequence[str] | None
    on_change: Callable[[Any], None] | None

    def checked(self, name: str, value: Any) -> Any:
        if self.kind is float and type(value) is int:
            value = float(value)
        if self.kind is list:
            return _strings(name, value)
        given = type(value)
        if given is not self.kind:
            raise InputError(f"{name} takes a {self.kind.__name__}, not {value!r}")
        if self.kind is float and not math.isfinite(value):
            raise InputError(f"{name} must be finite, not {value}")
        if self.within and not self.within[0] <= value <= self.within[1]:
            low, high = self.within
            raise InputError(f"{name} must lie between {low:g} and {high:g}, not {value:g}")
        if self.choices is not None and value not in self.choices:
            raise UnknownChoiceError(name, value, self.choices)
        return value


def _strings(name: str, value: object) -> list[str]:
    """One string stands for a list of one."""
    strings = [value] if isinstance(value, str) else value
    if not (isinstance(strings, list) and all(isinstance(each, str) for each in strings)):
        raise InputError(f"{name} takes a list of strings, not {value!r}")
    return strings


class Parameters:
    """A node's parameters. Read one as `parameters["name"]`."""

    def __init__(self, node: Node) -> None:
        self._node = node
        self._rules: dict[str, _Rule] = {}
        node.add_on_set_parameters_callback(self._on_set)

    def declare(
        self,
        name: str,
        default: T,
        description: str,
        *,
        within: tuple[float, float] | None = None,
        choices: Sequence[str] | None = None,
        read_only: bool = False,
        on_change: Callable[[T], None] | None = None,
    ) -> T:
        """Declare a parameter and return its first value.

        `on_change` gets each later value, and may refuse it by raising a TarsusError.
        """
        # Dynamic typing lets `rate:=100` stand for 100.0. The rule checks the type instead.
        descriptor = ParameterDescriptor(
            description=description, read_only=read_only, dynamic_typing=True
        )
        if choices is not None:
            descriptor.additional_constraints = "one of: " + ", ".join(choices)
        if within and isinstance(default, float):
            low, high = map(float, within)
            descriptor.floating_point_range = [FloatingPointRange(from_value=low, to_value=high)]
        elif within:
            low, high = map(int, within)
            descriptor.integer_range = [IntegerRange(from_value=low, to_value=high, step=1)]
        rule = _Rule(type(default), within, choices, on_change)
        try:
            value = self._node.declare_parameter(name, default, descriptor).value
        except ParameterException as error:
            raise InputError(f"parameter {name}: {error.args[0]}") from error
        self._rules[name] = rule
        checked: T = rule.checked(name, value)
        return checked

    def __getitem__(self, name: str) -> Any:
        return self._rules[name].checked(name, self._node.get_parameter(name).value)

    def __setitem__(self, name: str, value: Any) -> None:
        (result,) = self._node.set_parameters([Parameter(name, value=value)])
        if not result.successful:
            raise InputError(result.reason)

    def _on_set(self, parameters: list[Parameter]) -> SetParametersResult:
        try:
            changes = [
                (rule, rule.checked(parameter.name, parameter.value))
                for parameter in parameters
                if (rule := self._rules.get(parameter.name))
            ]
            for rule, value in changes:
                if rule.on_change:
                    rule.on_change(value)
        except TarsusError as error:
            return SetParametersResult(successful=False, reason=str(error))
        return SetParametersResult(successful=True)
