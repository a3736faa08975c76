"""`control_msgs` and `tf2_msgs` for the tests, generated from tests/interfaces.

The ROS 2 wheels carry rosidl's generators, but their CMake files name the folders of the machine
that built them. So this runs the generators and the compiler itself. It needs gcc, g++ and
Python's headers. The result is kept in the virtual environment until a declaration changes.
"""

import fcntl
import hashlib
import importlib
import importlib.metadata
import importlib.util
import json
import os
import shutil
import subprocess
import sys
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from contextlib import redirect_stdout
from io import StringIO
from pathlib import Path

DECLARATIONS = Path(__file__).resolve().parents[1] / "interfaces"
PREFIX = Path(sys.prefix)
FASTRTPS, INTROSPECTION = "rosidl_typesupport_fastrtps_c", "rosidl_typesupport_introspection_c"
DEPENDENCIES = [
    "action_msgs",
    "builtin_interfaces",
    "geometry_msgs",
    "service_msgs",
    "std_msgs",
    "trajectory_msgs",
    "unique_identifier_msgs",
]


def environment_with(*packages):
    """An environment for child processes that can import the packages, as can this process.

    Children that do not get it stay without them, as in a default install.
    """
    folders = [str(folder) for folder in map(_provide, packages) if folder]
    sys.path += [folder for folder in folders if folder not in sys.path]
    importlib.invalidate_caches()
    path = os.pathsep.join(filter(None, [*folders, os.environ.get("PYTHONPATH")]))
    return {**os.environ, "PYTHONPATH": path}


def _provide(package):
    """The folder to import the stand-in from, or None where the real package is installed."""
    cache = PREFIX / "test-interfaces"
    installed = importlib.util.find_spec(package)
    if installed and installed.origin and cache not in Path(installed.origin).parents:
        return None
    files = sorted((DECLARATIONS / package).glob("*/*.*"))
    digest = hashlib.sha256(importlib.metadata.version("ros-jazzy-rclpy").encode())
    for file in [*files, Path(__file__)]:
        digest.update(file.read_bytes())
    folder = cache / f"{package}-{digest.hexdigest()[:12]}"
    cache.mkdir(exist_ok=True)
    with (cache / f"{package}.lock").open("a") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (folder / "built").exists():
            shutil.rmtree(folder, ignore_errors=True)
            # A process of its own, because the template engine replaces sys.stdout.
            subprocess.run([sys.executable, __file__, package, folder], check=True)
            _compile(package, folder)
            (folder / "built").touch()
    return folder / "rosidl_generator_py"


def _generate(package, folder):
    from rosidl_adapter import convert_to_idl

    source = DECLARATIONS / package
    files = [file.relative_to(source) for file in sorted(source.glob("*/*.*"))]
    with redirect_stdout(StringIO()):
        for file in files:
            convert_to_idl(source, package, file, folder / "idl")
    hashes = folder / "rosidl_generator_type_description" / package

    def run(generator, function, *options):
        output, templates = folder / generator / package, PREFIX / "share" / generator / "resource"
        (output / "msg").mkdir(parents=True)
        arguments = {
            "package_name": package,
            "output_dir": str(output),
            "template_dir": str(templates),
            "target_dependencies": [],
            "idl_tuples": [f"{folder / 'idl'}:{file.with_suffix('.idl')}" for file in files],
            "include_paths": [f"{name}:{PREFIX / 'share' / name}" for name in DEPENDENCIES],
            "type_description_tuples": [
                f"{file.with_suffix('.idl')}:{hashes / file.with_suffix('.json')}" for file in files
            ],
        }
        (folder / "arguments.json").write_text(json.dumps(arguments))
        getattr(importlib.import_module(generator), function)(folder / "arguments.json", *options)
        for template in templates.glob("*.h.in"):
            text = template.read_text().replace("@PROJECT_NAME@", package)
            header = text.replace("@PROJECT_NAME_UPPER@", package.upper())
            (output / "msg" / template.stem).write_text(header)

    run("rosidl_generator_type_description", "generate_type_hash")
    run("rosidl_generator_c", "generate_c")
    run(INTROSPECTION, "generate_c")
    run(FASTRTPS, "generate_typesupport_fastrtps_c")
    run("rosidl_typesupport_c", "generate_c", [FASTRTPS, INTROSPECTION])
    run("rosidl_generator_py", "generate_py", ["rosidl_typesupport_c"])
    (folder / "rosidl_generator_py" / package / "__init__.py").touch()


def _compile(package, folder):
    import numpy

    includes = [*folder.glob("rosidl_*"), PREFIX / "include", *(PREFIX / "include").glob("ros*")]
    includes += [PREFIX / "include" / name for name in [*DEPENDENCIES, "rcutils", "rmw"]]
    includes += [sysconfig.get_path("include"), numpy.get_include()]

    def compile_file(source):
        flags = ["-c", "-fPIC", "-w", *(f"-I{include}" for include in includes)]
        subprocess.run(["gcc", *flags, source, "-o", f"{source}.o"], check=True)

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(compile_file, [*folder.rglob("*.c"), *folder.rglob("*.cpp")]))

    # Each library links those before it. So the import loads them all, and rmw, which asks for
    # them by name, finds them with no LD_LIBRARY_PATH.
    output = folder / "rosidl_generator_py" / package
    linked = [f"-l{name}" for name in ["rosidl_runtime_c", "rcutils", "fastcdr"]]
    for generator in (
        "rosidl_generator_c",
        INTROSPECTION,
        FASTRTPS,
        "rosidl_typesupport_c",
        "rosidl_generator_py",
    ):
        name = f"lib{package}__{generator}.so"
        if generator == "rosidl_generator_py":
            name = f"{package}_s__rosidl_typesupport_c.so"
        linked += [f"-l{dependency}__{generator}" for dependency in DEPENDENCIES]
        linked += (PREFIX / "lib").glob(f"lib{generator}.so")
        flags = [f"-L{PREFIX / 'lib'}", f"-Wl,--no-as-needed,-soname,{name},-rpath,$ORIGIN"]
        objects = (folder / generator).rglob("*.o")
        subprocess.run(
            ["g++", "-shared", *flags, *objects, *linked, "-o", output / name], check=True
        )
        linked.append(output / name)


if __name__ == "__main__":
    _generate(sys.argv[1], Path(sys.argv[2]))
