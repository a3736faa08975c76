"""Expands xacro with the `xacro` library, and without ROS.

The library has no hooks, so while it runs, a few of its functions are swapped: for our XML reader
with its limits, for our package search, and to keep its warnings off the terminal.
"""

import contextlib
import io
import re
import threading
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any
from xml.dom.minidom import Document

from descriptions.guesses import Guesses
from descriptions.packages import Packages
from descriptions.xml_files import read_xml
from motion_core.errors import InputError

MAX_INCLUDE_DEPTH = 16
MAX_INCLUDES = 500
MAX_EXPANDED_ELEMENTS = 50_000

_NOWHERE = Path("/no-such-package")
_library_lock = threading.Lock()  # the library keeps its state in globals


def uses_xacro(document: Document) -> bool:
    return any(node.tagName.startswith("xacro:") for node in document.getElementsByTagName("*"))


def expand_xacro(
    document: Document,
    path: Path,
    arguments: Mapping[str, str],
    packages: Packages,
    guesses: Guesses,
) -> None:
    """Turn the document into plain URDF, in place."""
    import xacro

    with _library_lock, _Expansion(xacro, packages, guesses).installed():
        xacro.init_stacks(str(path))
        del xacro.all_includes[:]
        xacro.substitution_args_context["filename"] = str(path)
        try:
            xacro.process_doc(document, mappings=dict(arguments))
        except Exception as error:  # an expression can raise anything
            raise _explained(error, xacro.filestack[-1] if xacro.filestack else path) from None


class _Expansion:
    def __init__(self, xacro: Any, packages: Packages, guesses: Guesses) -> None:
        self._guesses = guesses
        self._xacro = xacro
        self._packages = packages
        self._library_eval_all = xacro.eval_all
        self._includes = 0
        self._elements = 0

    @contextlib.contextmanager
    def installed(self) -> Iterator[None]:
        from xacro import substitution_args

        swaps = [
            (self._xacro, "parse", self._parse),
            (self._xacro, "get_include_files", self._included_files),
            (self._xacro, "eval_all", self._eval_all),
            (substitution_args, "_eval_find", self._find),
            (self._xacro, "warning", lambda *_words, **_style: None),
        ]
        with contextlib.ExitStack() as stack:
            stack.enter_context(contextlib.redirect_stderr(io.StringIO()))
            for module, name, replacement in swaps:
                stack.callback(setattr, module, name, getattr(module, name))
                setattr(module, name, replacement)
            yield

    def _included_files(self, expression: str, symbols: Any) -> list[str]:
        """Unlike the library, this takes a folder such as "robot [v2]" for what it is."""
        path = Path(self._xacro.abs_filename_spec(self._xacro.eval_text(expression, symbols)))
        if path.is_relative_to(_NOWHERE):
            return [str(self._in_renamed_package(path))]
        if path.exists() or not re.search(r"[*?[]", path.name):
            return [str(path)]
        return sorted(map(str, path.parent.glob(path.name)))

    def _parse(self, _source: None, filename: str) -> Document:
        self._includes += 1
        if len(self._xacro.filestack) - 1 > MAX_INCLUDE_DEPTH or self._includes > MAX_INCLUDES:
            raise InputError(
                f"{filename}: past the limit of {MAX_INCLUDES} includes, {MAX_INCLUDE_DEPTH} deep; "
                "check whether a file includes itself"
            )
        if not Path(filename).exists():
            # The library lets an optional include pass when it sees this cause.
            self._xacro.filestack.pop()
            raise self._xacro.XacroException(exc=FileNotFoundError(filename))
        return read_xml(Path(filename))

    def _eval_all(self, node: Any, macros: Any, symbols: Any) -> None:
        self._elements += 1
        if self._elements > MAX_EXPANDED_ELEMENTS:
            raise InputError(
                f"{self._xacro.filestack[0]} expands past the limit of {MAX_EXPANDED_ELEMENTS} "
                "elements; check whether a macro calls itself"
            )
        self._library_eval_all(node, macros, symbols)

    def _find(self, package: str) -> str:
        """A missing package is no error yet: it may hold only meshes, or plugins for Gazebo."""
        return str(self._packages.folder(package) or _NOWHERE / package)

    def _in_renamed_package(self, path: Path) -> Path:
        found = self._packages.file(str(path))
        if found is None or found in [Path(name).resolve() for name in self._xacro.filestack]:
            return path
        package = path.relative_to(_NOWHERE).parts[0]
        self._guesses.add("Files near the robot's stand in for the package {}.", package)
        return found


def _explained(error: BaseException, file: object) -> InputError:
    cause = error
    while getattr(cause, "exc", None) is not None:
        cause = cause.exc  # type: ignore[attr-defined]
    if isinstance(cause, InputError):
        return cause
    if isinstance(cause, RecursionError):
        return InputError(f"{file}: a macro or property calls itself without end; give it a stop")
    if isinstance(cause, FileNotFoundError):
        missing = Path(cause.filename or str(cause))
        if missing.is_relative_to(_NOWHERE):
            return InputError(
                f"{file}: $(find {missing.relative_to(_NOWHERE).parts[0]}) finds no such package; "
                "put its folder beside this robot's, or list the folder that holds it in "
                "ROS_PACKAGE_PATH"
            )
        return InputError(f"{file} includes {missing}, which is not there; mend the path")
    if type(cause).__name__ == "ArgException":
        return InputError(
            f"{file}: the xacro argument {str(cause)!r} has no value; give it a default, "
            "or set it under `xacro_args` in a robot YAML"
        )
    return InputError(f"{file}: {' '.join(str(error).split())[:300]}; mend the xacro there")
