"""YAML as plain data, and typed access to it with errors that name the key and the mend."""

from __future__ import annotations

import difflib
import math
import re
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from typing import Any

import yaml

from descriptions.text_files import read_text
from motion_core.errors import InputError

MAX_YAML_BYTES = 250_000
MAX_YAML_DEPTH = 20
MAX_YAML_VALUES = 20_000  # counting an alias each time that it is used

_FLAGS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_DECIMAL_COMMA = re.compile(r"[-+]?\d+,\d+")


def read_yaml(path: Path) -> dict[str, Any]:
    """The file's mapping, made of dicts with text keys, lists, text, numbers, flags and None."""
    text = read_text(path, MAX_YAML_BYTES)
    try:
        data = _PlainData(text).read()
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        mend = "" if isinstance(error, _Refusal) else "; check the indentation (no tabs) and colons"
        raise InputError(f"{path}{line}: {error.problem}{mend}") from None
    except yaml.YAMLError:
        raise InputError(f"{path} has control characters; save it as plain text") from None
    if not isinstance(data, dict):
        raise InputError(f"{path} holds no settings; write lines such as `key: value`")
    return data


class _Refusal(yaml.MarkedYAMLError):
    def __init__(self, problem: str, mark: Any) -> None:
        super().__init__(problem=problem, problem_mark=mark)


class _PlainData:
    """Builds data from the parser's events, so that no constructor of PyYAML's ever runs.

    It also spares users the traps of YAML 1.1, where 010 is eight and 1e-3 is text.
    """

    def __init__(self, text: str) -> None:
        self._events = yaml.parse(text, Loader=getattr(yaml, "CSafeLoader", yaml.SafeLoader))
        self._anchors: dict[str, tuple[Any, int]] = {}
        self._count = 0

    def read(self) -> Any:
        documents = []
        for event in self._events:
            if isinstance(event, yaml.NodeEvent) and (data := self._value(event, 0)) is not None:
                documents.append(data)
            if len(documents) > 1:
                raise _Refusal("a second document begins; remove the `---`", event.start_mark)
        return documents[0] if documents else None

    def _value(self, event: Any, depth: int) -> Any:
        if depth > MAX_YAML_DEPTH or self._count > MAX_YAML_VALUES:
            limits = f"{MAX_YAML_VALUES} values and {MAX_YAML_DEPTH} levels"
            raise _Refusal(f"past the limit of {limits}; make it simpler", event.start_mark)
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise _Refusal(f"*{event.anchor} names no anchor; define it", event.start_mark)
            value, size = self._anchors[event.anchor]
            self._count += size
            return value
        if event.tag is not None:
            raise _Refusal(f"the tag {event.tag} is not read; give a plain value", event.start_mark)
        count_before = self._count
        self._count += 1
        if isinstance(event, yaml.ScalarEvent):
            value = event.value if event.style else _plain_scalar(event.value)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = [self._value(item, depth + 1) for item in self._until_end()]
        else:
            value = self._mapping(depth + 1)
        if event.anchor:
            self._anchors[event.anchor] = value, self._count - count_before
        return value

    def _mapping(self, depth: int) -> dict[str, Any]:
        mapping: dict[str, Any] = {}
        for key in self._until_end():
            if not isinstance(key, yaml.ScalarEvent):
                raise _Refusal("a key is not a name; write `name: value`", key.start_mark)
            if key.value in mapping:
                raise _Refusal(f"{key.value!r} is given twice; remove one", key.start_mark)
            mapping[key.value] = self._value(next(self._events), depth)
        if isinstance(mapping.get("<<"), dict):
            return {**mapping.pop("<<"), **mapping}
        return mapping

    def _until_end(self) -> Iterator[Any]:
        while not isinstance(event := next(self._events), yaml.CollectionEndEvent):
            yield event


def _plain_scalar(text: str) -> Any:
    word = text.lower().replace("−", "-")
    if word in ("", "~", "null"):
        return None
    if re.fullmatch(r"[-+]?\d{1,30}", word):
        return int(word)
    if re.fullmatch(r"0x[0-9a-f]{1,30}", word):
        return int(word, 16)
    if re.fullmatch(r"[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?", word):
        return float(word)
    if re.fullmatch(r"[-+]?\.(inf|nan)", word):
        return float(word.replace(".", ""))
    return _FLAGS.get(word, text)


def suggest(word: str, choices: Collection[str]) -> str:
    """The mend for a word that is not among the choices."""
    if close := difflib.get_close_matches(word[:200], choices, n=1):
        return f"did you mean {close[0]!r}?"
    if not choices:
        return "remove it"
    return "choose from: " + ", ".join(list(choices)[:20]) + (", ..." if len(choices) > 20 else "")


class Section:
    """A mapping from a YAML file. `where` starts each error, as in "robot.yaml: walking".

    A key that is not among `keys` is refused at once; None allows any. A getter with no default
    requires its key. A key with no value counts as absent.
    """

    def __init__(self, data: Any, where: str, keys: Collection[str] | None) -> None:
        if not isinstance(data, Mapping | None):
            raise InputError(f"{where} is {_shown(data)}; give it lines such as `key: value`")
        self.where = where
        self._data = {str(key): value for key, value in (data or {}).items()}
        for key in self._data:
            if keys is not None and key not in keys:
                mend = "write decimals with a point" if key.isdigit() else suggest(key, keys)
                raise InputError(f"{where}: unknown key {_shown(key)}; {mend}")

    def __contains__(self, key: str) -> bool:
        return self._data.get(key) is not None

    def __iter__(self) -> Iterator[str]:
        return (key for key in self._data if key in self)

    def error(self, key: str, problem: str) -> InputError:
        """To raise. `problem` goes on from the key, as in "is 7; give an even number"."""
        return InputError(f"{self.where}: {key} {problem}")

    def raw(self, key: str, default: Any = None) -> Any:
        if key in self:
            return self._data[key]
        if default is None:
            raise self.error(key, f"is missing; add `{key}: ...`")
        return default

    def number(
        self, key: str, default: float | None = None, low: float = -math.inf, high: float = math.inf
    ) -> float:
        return self._number(key, self.raw(key, default), low, high)

    def integer(
        self, key: str, default: int | None = None, low: float = -math.inf, high: float = math.inf
    ) -> int:
        value = self.number(key, default, low, high)
        if not value.is_integer():
            raise self.error(key, f"is {value:g}; give a whole number")
        return int(value)

    def numbers(self, key: str, count: int | None = None) -> tuple[float, ...]:
        values = self._list(key)
        if count is not None and len(values) != count:
            raise self.error(key, f"has {len(values)} numbers; give {count}, with decimal points")
        return tuple(self._number(key, value, -math.inf, math.inf) for value in values)

    def flag(self, key: str, default: bool | None = None) -> bool:
        value = self.raw(key, default)
        if not isinstance(value, bool):
            raise self.error(key, f"is {_shown(value)}; give true or false")
        return value

    def text(
        self, key: str, default: str | None = None, choices: Collection[str] | None = None
    ) -> str:
        return self._text(key, self.raw(key, default), choices)

    def texts(self, key: str, choices: Collection[str] | None = None) -> tuple[str, ...]:
        return tuple(self._text(key, value, choices) for value in self._list(key))

    def section(self, key: str, keys: Collection[str] | None) -> Section:
        """The mapping under `key`, which is empty if the key is absent."""
        return Section(self._data.get(key), f"{self.where}: {key}", keys)

    def sections(self, key: str, keys: Collection[str] | None) -> list[Section]:
        """The list of mappings under `key`."""
        items = enumerate(self._list(key), start=1)
        return [Section(item, f"{self.where}: {key}, item {place}", keys) for place, item in items]

    def require_format(self, newest: int) -> int:
        """The file's `format` version, which must be one that this Tarsus knows."""
        if "format" not in self:
            raise self.error("format", f"is missing; add the line `format: {newest}`")
        version = self.integer("format", low=1)
        if version > newest:
            raise self.error("format", f"is {version}, but this Tarsus reads {newest}; update it")
        return version

    def _list(self, key: str) -> list[Any]:
        values = self.raw(key)
        if not isinstance(values, list | tuple):
            raise self.error(key, f"is {_shown(values)}; give a list, as in [a, b]")
        return list(values)

    def _number(self, key: str, value: Any, low: float, high: float) -> float:
        if isinstance(value, str) and _DECIMAL_COMMA.fullmatch(value):
            raise self.error(key, f"has a decimal comma; write {value.replace(',', '.')}")
        if type(value) is bool or not isinstance(value, int | float) or not math.isfinite(value):
            raise self.error(
                key, f"is {_shown(value)}; give a plain number, with no unit or quotes"
            )
        if not low <= value <= high:
            raise self.error(key, f"is {value:g}; give a number from {low:g} to {high:g}")
        return float(value)

    def _text(self, key: str, value: Any, choices: Collection[str] | None) -> str:
        if type(value) not in (str, int):
            raise self.error(key, f"has {_shown(value)}; give a name, in quotes if need be")
        if choices is not None and str(value) not in choices:
            raise self.error(
                key, f"has the unknown {_shown(value)}; {suggest(str(value), choices)}"
            )
        return str(value)


def _shown(value: Any) -> str:
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "a mapping"
    return repr(value)[:80]
