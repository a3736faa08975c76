"""Mappings of a program's YAML that know their line, and take their keys in any letter case."""

from __future__ import annotations

import unicodedata
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from typing import Any, TypeVar

import yaml

from abb_bridge.programs.program import Place, shown
from descriptions.text_files import read_text
from descriptions.yaml_files import MAX_YAML_BYTES, Section, read_yaml, suggest
from motion_core.errors import InputError

T = TypeVar("T")


def folded(name: str) -> str:
    """The same for every letter case, and for every way to encode an accent."""
    return unicodedata.normalize("NFKC", name).casefold()


class Entry(Section):
    """`node` is the same mapping as PyYAML's parser saw it, which tells the lines."""

    def __init__(
        self, data: Any, node: yaml.Node | None, place: Place, keys: Collection[str] | None
    ) -> None:
        self.place = place
        self._nodes: dict[str, tuple[yaml.Node, yaml.Node]] = {}
        if isinstance(node, yaml.MappingNode):
            self._nodes = {folded(key.value): (key, value) for key, value in node.value}
        self._spellings: dict[str, str] = {}
        if isinstance(data, Mapping):
            for key in data:
                where = self._place_of(folded(key))
                if self._spellings.setdefault(folded(key), key) != key:
                    raise InputError(f"{where}: {shown(key)} is given twice; rename one")
                Section({folded(key): None}, str(where), keys)
            data = {folded(key): value for key, value in data.items()}
        super().__init__(data, str(place), keys)

    @staticmethod
    def read(path: Path, keys: Collection[str]) -> Entry:
        data = read_yaml(path)  # first, because it refuses what is too large or too deep
        loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
        try:
            documents = list(yaml.compose_all(read_text(path, MAX_YAML_BYTES), Loader=loader))
        except yaml.YAMLError as error:
            raise InputError(f"{path}: {' '.join(str(error).split())}") from None
        root = next(node for node in documents if isinstance(node, yaml.MappingNode))
        return Entry(data, root, Place(path, root.start_mark.line + 1), keys)

    def error(self, key: str, problem: str) -> InputError:
        return InputError(f"{self._place_of(key)}: {key} {problem}")

    def named(self, key: str, keys: Collection[str]) -> Iterator[tuple[str, Entry]]:
        """The entries of the mapping under `key`, each with its name as it was written."""
        names = self._child(key, None)
        return ((names._spellings[name], names._child(name, keys)) for name in names)

    def listed(self, key: str, keys: Collection[str]) -> Iterator[Entry]:
        """The entries of the list under `key`."""
        nodes = self._nodes[key][1].value if key in self._nodes else []
        for index, item in enumerate(self._list(key)):
            node = nodes[index] if nodes else None
            line = node.start_mark.line + 1 if node else self.place.line
            yield Entry(item, node, Place(self.place.path, line), keys)

    def words(self, key: str) -> tuple[str, ...]:
        """One name, or a list of them."""
        return self.texts(key) if isinstance(self.raw(key), list) else (self.text(key),)

    def choose(self, key: str, choices: Mapping[str, T], name: str | None = None) -> T:
        """What the name under `key` stands for. The names of `choices` are `folded`."""
        name = self.text(key) if name is None else name
        if folded(name) not in choices:
            mend = suggest(folded(name), choices) if choices else "define it first"
            raise self.error(key, f"has the unknown {name[:80]!r}; {mend}")
        return choices[folded(name)]

    def _child(self, key: str, keys: Collection[str] | None) -> Entry:
        node = self._nodes[key][1] if key in self._nodes else None
        return Entry(self.raw(key, {}), node, self._place_of(key), keys)

    def _place_of(self, key: str) -> Place:
        if key not in self._nodes:
            return self.place
        return Place(self.place.path, self._nodes[key][0].start_mark.line + 1)
