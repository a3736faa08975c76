"""The files that `--plot` writes."""

import io
import os
from pathlib import Path

from matplotlib.figure import Figure

from motion_core.errors import InputError

FORMATS = ("png", "svg", "pdf", "jpg", "jpeg")


def check_plot_path(path: Path) -> None:
    """Refuse a path that cannot be written, before the work is done."""
    if path.suffix[1:].lower() not in FORMATS:
        raise InputError(f"cannot tell the format of the plot {path}; end it in .png, .svg or .pdf")
    try:
        existed = os.path.lexists(path)
        os.close(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_NONBLOCK, 0o666))
        if not existed:
            path.unlink()
    except OSError as error:
        raise _unwritable(path, error) from None


def save_figure(figure: Figure, path: Path) -> None:
    picture = io.BytesIO()
    figure.savefig(picture, format=path.suffix[1:].lower(), dpi=110)
    try:
        path.write_bytes(picture.getvalue())
    except OSError as error:
        raise _unwritable(path, error) from None


def _unwritable(path: Path, error: OSError) -> InputError:
    return InputError(f"cannot write the plot {path}: {error.strerror}; choose another place")
