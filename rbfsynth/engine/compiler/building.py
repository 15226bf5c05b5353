"""Compiles a library's two objects, side by side where there is a second core."""

import json
import marshal
import os
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module
from pathlib import Path
from typing import Any

from rbfsynth.engine.compiler.target import Processor
from rbfsynth.errors import RbfsynthError

Functions = Sequence[Callable[..., Any]]
Worker = subprocess.Popen[bytes]

# numba reads these as it is imported, and code that it has made for one processor suits no other.
_PORTABLE = {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": "", "NUMBA_BOUNDSCHECK": "0"}


def build(entries: Functions, apart: Functions) -> list[bytes]:
    """For this machine."""
    with ExitStack() as stack:
        worker = stack.enter_context(_worker(apart)) if apart and os.cpu_count() != 1 else None
        from rbfsynth.engine.compiler.emitting import object_code  # after the worker has a start

        objects = object_code(entries)
        if apart:
            with suppress(RbfsynthError):
                return objects + _result(worker)
            objects += object_code(apart)
        return objects


def build_for(processors: Sequence[Processor], entries: Functions, apart: Functions) -> list[bytes]:
    with _worker(entries, processors) as first, _worker(apart, processors) as second:
        return _result(first) + _result(second)


@contextmanager
def _worker(functions: Functions, processors: Sequence[Processor] = ()) -> Iterator[Worker | None]:
    worker = None
    # Where Python is embedded or frozen, `sys.executable` is some other program.
    if Path(sys.executable or "").name.lower().startswith("python"):
        names = [f"{function.__module__}:{function.__name__}" for function in functions]
        paths = {
            "PYTHONPATH": os.pathsep.join([str(Path(__file__).parents[3]), *filter(None, sys.path)])
        }
        with suppress(OSError):
            worker = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__, json.dumps(processors), *names],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                env={**os.environ, **paths, **(_PORTABLE if processors else {})},
            )
    try:
        yield worker
    finally:
        if worker:
            with worker:
                worker.kill()


def _result(worker: Worker | None) -> list[bytes]:
    code, errors = worker.communicate() if worker else (b"", b"Python could not be started")
    if worker is None or worker.returncode:
        cause = errors.decode(errors="replace").strip().rpartition("\n")[2] or "it was stopped"
        raise RbfsynthError(
            f"The engine could not be compiled: {cause}. Try again, or install rbfsynth afresh."
        )
    return list(marshal.loads(code))


def _work(processors: str, *names: str) -> None:
    with os.fdopen(os.dup(1), "wb") as out:
        os.dup2(2, 1)  # so that nothing printed can get into the object
        from rbfsynth.engine.compiler.emitting import object_code

        places = (name.split(":") for name in names)
        functions = [getattr(import_module(module), name) for module, name in places]
        objects = object_code(functions, [Processor(*each) for each in json.loads(processors)])
        out.write(marshal.dumps(objects))


if __name__ == "__main__":
    _work(*sys.argv[1:])
