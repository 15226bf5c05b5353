"""Compiles a library's two objects, side by side where there is a second core."""

import os
import subprocess
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

Functions = Sequence[Callable[..., Any]]


def build(entries: Functions, apart: Functions) -> list[bytes]:
    worker = _start_worker(apart) if apart else None
    try:
        from rbfsynth.engine.compiler.emitting import object_code  # after the worker has a start

        objects = [object_code(entries)]
        if apart:
            code = worker.communicate()[0] if worker else b""
            objects.append(code if worker and worker.returncode == 0 else object_code(apart))
        return objects
    finally:
        if worker:
            with worker:
                worker.kill()


def _start_worker(functions: Functions) -> subprocess.Popen[bytes] | None:
    # Where Python is embedded or frozen, `sys.executable` is some other program.
    if (os.cpu_count() or 1) > 1 and Path(sys.executable or "").name.lower().startswith("python"):
        names = [f"{function.__module__}:{function.__name__}" for function in functions]
        paths = [str(Path(__file__).parents[3]), *filter(None, sys.path)]
        with suppress(OSError):
            return subprocess.Popen(
                [sys.executable, "-P", "-m", __name__, *names],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(paths)},
            )
    return None


def _work(names: list[str]) -> None:
    with os.fdopen(os.dup(1), "wb") as out:
        os.dup2(2, 1)  # so that nothing printed can get into the object
        from rbfsynth.engine.compiler.emitting import object_code

        places = (name.split(":") for name in names)
        out.write(object_code([getattr(import_module(module), name) for module, name in places]))


if __name__ == "__main__":
    _work(sys.argv[1:])
