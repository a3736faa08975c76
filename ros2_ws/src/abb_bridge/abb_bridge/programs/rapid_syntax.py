"""As much of RAPID's syntax as it takes to find data and moves: tokens, and constant values."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from motion_core.errors import InputError

MAX_DEPTH = 12

_TOKEN = re.compile(
    r"""(?P<comment>![^\n]*)
      | (?P<string>"[^"\n]*"?)
      | (?P<number>(?:\d+\.?\d*|\.\d+)(?:[eE](?:\s{0,80}[-+])?\d+)?)
      | (?P<word>[^\W\d]\w*)
      | (?P<sign>:=|\S)""",
    re.VERBOSE,
)


class Token(NamedTuple):
    kind: str
    text: str
    line: int

    @property
    def word(self) -> str:
        """RAPID ignores letter case."""
        return self.text.casefold()


@dataclass(frozen=True)
class Name:
    """`text`, or `text{indices}`."""

    text: str
    indices: tuple[Value, ...] = ()


@dataclass(frozen=True)
class Call:
    function: str
    arguments: Arguments


@dataclass(frozen=True)
class Arguments:
    required: tuple[Value, ...]
    optional: dict[str, Value]  # such as \WObj:=table, by case-folded name


Value = float | str | Name | Call | tuple["Value", ...] | None  # None: known only when it runs


def tokenize(text: str) -> Iterator[Token]:
    text, line, seen = unicodedata.normalize("NFC", text), 1, 0
    for match in _TOKEN.finditer(text):
        line, seen = line + text.count("\n", seen, match.start()), match.start()
        if match.lastgroup != "comment":
            yield Token(match.lastgroup or "", match.group(), line)


class Parser:
    """Reads values from `position` on. Brackets that do not match raise an InputError."""

    def __init__(self, tokens: list[Token]) -> None:
        self.position = 0
        self.tokens = tokens

    def peek(self) -> Token:
        return self.tokens[self.position] if self else Token("end", "", 0)

    def __bool__(self) -> bool:
        return self.position < len(self.tokens)

    def take(self) -> Token:
        token = self.peek()
        self.position += 1
        return token

    def accept(self, *words: str) -> bool:
        is_next = self.peek().word in words
        self.position += is_next
        return is_next

    def expect(self, sign: str) -> None:
        if not self.accept(sign):
            raise self._missing(repr(sign))

    def value(self, depth: int = 0) -> Value:
        if depth > MAX_DEPTH:
            raise InputError(f"brackets are nested more than {MAX_DEPTH} deep")
        value = self._term(depth + 1)
        while self.accept("+", "-", "*", "/", ".", "div", "mod"):
            self._term(depth + 1)
            value = None
        return value

    def values(self, closing: str, depth: int = 0) -> tuple[Value, ...]:
        values = [self.value(depth)]
        while self.accept(","):
            values.append(self.value(depth))
        self.expect(closing)
        return tuple(values)

    def arguments(self, closing: str, depth: int = 0) -> Arguments:
        required, optional = [], {}
        while not self.accept(closing):
            if self.accept("\\"):
                name = self.take().word
                optional[name] = self.value(depth) if self.accept(":=", "?") else None
            else:
                value = self.value(depth)
                required.append(self.value(depth) if self.accept(":=") else value)
            if not self.accept(",") and self.peek().text != "\\":
                self.expect(closing)
                break
        return Arguments(tuple(required), optional)

    def _missing(self, what: str) -> InputError:
        found = repr(self.peek().text[:40]) if self else "the end of the file"
        return InputError(f"{what} is missing before {found}")

    def _term(self, depth: int) -> Value:
        is_negative = self.peek().text == "-"
        self.accept("-", "+")
        token = self.peek()
        if token.kind == "number":
            number = float("".join(self.take().text.split()))
            if not math.isfinite(number):
                raise InputError(f"the number {token.text[:40]} is too large")
            return -number if is_negative else number
        value = self._operand(depth)
        return None if is_negative else value

    def _operand(self, depth: int) -> Value:
        token = self.peek()
        if token.kind == "string":
            while self.peek().kind == "string":  # a doubled quote splits it in two
                self.take()
            return token.text
        if self.accept("["):
            return self.values("]", depth)
        if self.accept("("):
            return self.values(")", depth)[0]
        if self.accept("*"):  # a position that is not taught yet
            return None
        if token.kind != "word":
            raise self._missing("a value")
        self.take()
        if self.accept("("):
            return Call(token.word, self.arguments(")", depth))
        return Name(token.text, self.values("}", depth) if self.accept("{") else ())
