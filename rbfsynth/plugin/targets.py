"""The systems that a plug-in can be built for."""

import os
import platform
import re
import sys
import sysconfig
from pathlib import Path
from typing import NamedTuple

from rbfsynth.engine.compiler.target import Processor
from rbfsynth.errors import RbfsynthError, suggestion


class Target(NamedTuple):
    system: str
    architecture: str  # as LLVM, zig and a VST3 bundle name it
    zig: str  # with the oldest release of the system that it runs on
    llvm: str

    @property
    def processors(self) -> list[Processor]:
        """`shell/core.c` chooses among them as the plug-in is loaded."""
        if self.architecture == "x86_64":
            cpus = {"_plain": "x86-64-v2", "_fast": "x86-64-v3"}
        else:
            cpus = {"_plain": "apple-m1" if self.system == "macos" else "generic"}
        return [Processor(self.llvm, cpu, suffix) for suffix, cpu in cpus.items()]


TARGETS = {
    "linux-x86_64": Target("linux", "x86_64", "x86_64-linux-gnu.2.17", "x86_64-unknown-linux-gnu"),
    "linux-arm64": Target(
        "linux", "aarch64", "aarch64-linux-gnu.2.17", "aarch64-unknown-linux-gnu"
    ),
    "windows-x86_64": Target("windows", "x86_64", "x86_64-windows-msvc", "x86_64-pc-windows-msvc"),
    "macos-x86_64": Target("macos", "x86_64", "x86_64-macos.10.13", "x86_64-apple-macosx10.13"),
    "macos-arm64": Target("macos", "aarch64", "aarch64-macos.11.0", "arm64-apple-macosx11.0"),
}
_OTHER_NAMES = {
    **dict.fromkeys(("win", "win32", "win64"), "windows"),
    **dict.fromkeys(("darwin", "mac", "osx"), "macos"),
    **dict.fromkeys(("amd64", "x64", "intel"), "x86_64"),
    **dict.fromkeys(("aarch64", "arm"), "arm64"),
}


def this_system() -> str:
    return _OTHER_NAMES.get(sys.platform, sys.platform)


def target_named(name: str | None) -> Target:
    """None is this machine. The two words may come in either order, and by their other names."""
    if name is None:  # on Windows for ARM, an x86-64 Python runs under emulation, as hosts do
        machine = sysconfig.get_platform() if sys.platform == "win32" else platform.machine()
        name = f"{sys.platform}-{machine}"
    parts = re.split(r"[-/ ]", name.lower().replace("x86-64", "x86_64"))
    words = {_OTHER_NAMES.get(word, word) for word in parts if word}
    found = [target for known, target in TARGETS.items() if words <= set(known.split("-"))]
    if len(found) != 1:
        advice = f"Choose from: {', '.join(TARGETS)}." if found else suggestion(name, TARGETS)
        raise RbfsynthError(f"--target cannot be '{name}'. {advice}")
    return found[0]


def standard_folder(plugin_format: str) -> Path:
    """Where this machine's hosts look."""
    if this_system() == "macos":
        return Path.home() / "Library/Audio/Plug-Ins" / plugin_format.upper()
    if this_system() != "windows":
        return Path.home() / f".{plugin_format}"
    # Every host reads the shared folder, but it takes an administrator to write there.
    shared = Path(os.environ.get("COMMONPROGRAMFILES", "C:/Program Files/Common Files"))
    local = Path(os.environ.get("LOCALAPPDATA") or Path.home() / "AppData/Local")
    folder = shared / plugin_format.upper()
    return folder if _may_write(folder) else local / "Programs/Common" / plugin_format.upper()


def _may_write(folder: Path) -> bool:
    """By trying, as `os.access` does not read Windows' permissions."""
    probe = folder / f".rbfsynth-{os.getpid()}"
    try:
        probe.mkdir(parents=True)
        probe.rmdir()
    except OSError:
        return False
    return True
