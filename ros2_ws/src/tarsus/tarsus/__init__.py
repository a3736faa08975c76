"""Tarsus walks legged robots and moves arms. `load_walker` is the way in from Python."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from tarsus.walkers import load_walker

__version__ = "0.1.0"
__all__ = ["load_walker"]


def __getattr__(name: str) -> Any:
    """Imports late, so that `tarsus --help` need not wait for NumPy."""
    if name != "load_walker":
        raise AttributeError(f"module 'tarsus' has no attribute {name!r}")
    from tarsus.walkers import load_walker

    return load_walker
