"""What colcon installs of a Python package. Each package's setup.py calls `install`.

Name and version come from package.xml. Each module in `<package>/ros/` that has a `main` becomes
an executable for `ros2 run`. The wheel that pip installs is made by pyproject.toml instead.
"""

from collections.abc import Sequence
from pathlib import Path
from xml.etree import ElementTree

from setuptools import find_packages, setup


def install(commands: Sequence[str] = ()) -> None:
    """Runs in the package's folder. `commands` are further console scripts."""
    manifest = ElementTree.parse("package.xml")
    name = manifest.findtext("name", "")
    nodes = [
        f"{path.stem} = {name}.ros.{path.stem}:main"
        for path in sorted(Path(name, "ros").glob("*.py"))
        if b"\ndef main(" in path.read_bytes()
    ]
    data = [path.relative_to(name) for path in _files(name) if path.suffix != ".pyc"]
    data_files = {
        "share/ament_index/resource_index/packages": _files("resource"),
        f"share/{name}": [Path("package.xml")],
        f"share/{name}/launch": sorted(Path("launch").glob("*.launch.py")),
        "bin": _files("bin"),
    }
    executables = f"$base/lib/{name}"
    setup(
        name=name,
        version=manifest.findtext("version"),
        description=manifest.findtext("description"),
        license=manifest.findtext("license"),
        packages=find_packages(include=[name, f"{name}.*"]),
        package_data={name: [str(path) for path in data]},
        data_files=[(place, list(map(str, files))) for place, files in data_files.items() if files],
        entry_points={"console_scripts": [*nodes, *commands]},
        options={
            "develop": {"script_dir": executables},
            "install": {"install_scripts": executables},
        },
        zip_safe=False,
    )


def _files(folder: str) -> list[Path]:
    return sorted(path for path in Path(folder).rglob("*") if path.is_file())
