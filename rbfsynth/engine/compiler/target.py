"""The processor to compile for: this one, unless numba's own variables name another, or one that
a plug-in will run on."""

import os
from contextlib import suppress
from typing import Any, NamedTuple

import llvmlite
import llvmlite.binding as llvm


def _host_features() -> str:
    with suppress(RuntimeError):  # some systems do not say
        return str(llvm.get_host_cpu_features().flatten())
    return ""


TRIPLE: str = llvm.get_process_triple()
CPU: str = os.environ.get("NUMBA_CPU_NAME") or llvm.get_host_cpu_name()
FEATURES = os.environ.get("NUMBA_CPU_FEATURES", "" if CPU == "generic" else _host_features())
CHECKS_BOUNDS = os.environ.get("NUMBA_BOUNDSCHECK", "0") not in ("", "0")
IDENTITY = (TRIPLE, CPU, FEATURES, CHECKS_BOUNDS, llvmlite.__version__)


def machine() -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    llvm.initialize_native_asmparser()
    target = llvm.Target.from_triple(TRIPLE)
    reloc = "static" if target.name.startswith("x86") else "default"  # as LLVM's loader needs
    return target.create_target_machine(CPU, FEATURES, 3, reloc, "jitdefault", jit=True)


class Processor(NamedTuple):
    """One that a shared library will run on."""

    triple: str
    cpu: str
    suffix: str  # of each C function's name, so that a library can hold code for several


def machine_for(processor: Processor) -> Any:
    machine()
    llvm.initialize_all_targets()
    llvm.initialize_all_asmprinters()
    target = llvm.Target.from_triple(processor.triple)
    return target.create_target_machine(processor.cpu, "", 3, "pic", "small")
