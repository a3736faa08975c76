"""Finds the declarations and the moves in RAPID modules, and passes over all else."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from abb_bridge.programs.program import Finding, Place
from abb_bridge.programs.rapid_syntax import Arguments, Name, Parser, Token, Value, tokenize
from motion_core.errors import InputError

TYPES = ("robtarget", "jointtarget", "tooldata", "wobjdata", "num")
# Where each instruction has its targets and its tool, among the required arguments.
MOVES = {
    **dict.fromkeys(["movej", "movel", "moveabsj"], ((0,), 3)),
    **{f"move{path}{kind}": ((0,), 3) for path in "jl" for kind in ("do", "ao", "go", "sync")},
    **{f"movec{kind}": ((0, 1), 4) for kind in ("", "do", "ao", "go", "sync")},
    **dict.fromkeys(["triggj", "triggl"], ((0,), 4)),
    "triggc": ((0, 1), 5),
    "searchl": ((2,), 4),
    "searchc": ((2, 3), 5),
}


@dataclass(eq=False)
class Declaration:
    type: str
    name: str
    place: Place
    value: Value  # None if it has none, or is a routine's parameter
    is_constant: bool = False
    rank: int = 0  # the dimensions of an array
    lines: list[int] = field(default_factory=list)  # where each element of an array begins
    is_assigned: bool = False  # so that its value while running is unknown


Scope = list[dict[str, Declaration]]  # the routine's, the module's own, and everyone's


@dataclass(frozen=True, eq=False)
class MoveInstruction:
    place: Place
    scope: Scope
    targets: list[Value]
    tool: Value
    work_object: Value


def look_up(name: str, scope: Scope) -> Declaration | None:
    return next((names[name.casefold()] for names in scope if name.casefold() in names), None)


class Modules:
    """Modules that are loaded together, and so see each other's data."""

    def __init__(self, sources: Iterable[tuple[Path, str]]) -> None:
        self.declarations: list[tuple[Declaration, Scope]] = []
        self.moves: list[MoveInstruction] = []
        self.findings: list[Finding] = []
        self._shared: dict[str, Declaration] = {}
        self._assigned: list[tuple[str, Scope]] = []
        for path, text in sources:
            self._read(path, Parser(list(tokenize(text))))
        for name, scope in self._assigned:
            if declaration := look_up(name, scope):
                declaration.is_assigned = True

    def _read(self, path: Path, parser: Parser) -> None:
        outside: Scope = [{}, self._shared]
        scope, before = outside, ""
        while parser:
            token = parser.take()
            place = Place(path, token.line)
            try:
                if token.word in ("proc", "func", "trap"):
                    scope = [_parameters(parser, token, place), *outside]
                elif token.word in ("endproc", "endfunc", "endtrap"):
                    scope = outside
                elif token.word in ("const", "pers", "var") and parser.peek().word in TYPES:
                    names = scope[0] if scope is not outside or before == "local" else self._shared
                    declaration = _declaration(parser, token, place, names)
                    self.declarations.append((declaration, scope))
                elif token.word in MOVES:
                    self._add_move(token, parser.arguments(";"), place, scope)
                elif token.kind == "word" and before != "\\" and _is_assignment(parser):
                    self._assigned.append((token.text, scope))
            except InputError as error:
                text = f"this {token.text.upper()} cannot be read: {error}"
                self.findings.append(Finding(place, "error", text))
            before = token.word

    def _add_move(self, token: Token, arguments: Arguments, place: Place, scope: Scope) -> None:
        targets, tool = MOVES[token.word]
        given = arguments.required
        if len(given) <= tool:
            raise InputError(f"it has {len(given)} arguments, and needs {tool + 1}")
        work_object = arguments.optional.get("wobj", Name("wobj0"))
        self.moves.append(
            MoveInstruction(place, scope, [given[at] for at in targets], given[tool], work_object)
        )


def _declaration(
    parser: Parser, keyword: Token, place: Place, names: dict[str, Declaration]
) -> Declaration:
    """It enters `names` even if its value cannot be read, as it does hide others of its name."""
    kind, name = parser.take().word, parser.take()
    if name.kind != "word":
        raise InputError(f"the {kind} has no name")
    declaration = Declaration(kind, name.text, place, None, keyword.word == "const")
    names[name.word] = declaration
    declaration.rank = len(parser.values("}")) if parser.accept("{") else 0
    first = parser.position
    value = parser.value() if parser.accept(":=") else None
    parser.expect(";")
    declaration.value, depth = value, 0
    for token in parser.tokens[first : parser.position] if declaration.rank else ():
        depth += (token.text == "[") - (token.text == "]")
        if token.text == "[" and depth == declaration.rank + 1:
            declaration.lines.append(token.line)
    return declaration


def _parameters(parser: Parser, keyword: Token, place: Place) -> dict[str, Declaration]:
    """A routine's parameters, which hide other data of the same names."""
    if keyword.word == "func":
        parser.take()
    parser.take()
    parameters = {}
    if parser.accept("("):
        while parser and not parser.accept(")", ";"):
            if (kind := parser.take().word) in TYPES:
                name = parser.take()
                parameters[name.word] = Declaration(kind, name.text, place, None)
    return parameters


def _is_assignment(parser: Parser) -> bool:
    """Whether the name just read goes on as in `name{i}.trans.x := ...`."""
    if parser.accept("{"):
        while parser and not parser.accept("}", ";"):
            parser.take()
    while parser.accept("."):
        parser.take()
    return parser.accept(":=")
