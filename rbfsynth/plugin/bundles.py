"""The files and folders that make up a plug-in, on each system."""

import plistlib
import re
import shutil
import subprocess
from importlib.metadata import version
from pathlib import Path

from rbfsynth.errors import warn
from rbfsynth.plugin.programs import Contents
from rbfsynth.plugin.targets import Target

_FORBIDDEN = {"linux": r"/", "macos": r"[/:]", "windows": r'[/\\:*?"<>|]|[. ]$'}
_DEVICES = r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\.|$)"  # Windows has no files of these names


def stem_of(name: str, *systems: str) -> str:
    """The name as these systems let a file have it. The host still shows it as it was given."""
    stem = re.sub("|".join([r"^\.", *(_FORBIDDEN[system] for system in systems)]), "_", name)
    return f"_{stem}" if "windows" in systems and re.match(_DEVICES, stem) else stem


def write_bundle(path: Path, library: bytes, contents: Contents, target: Target) -> None:
    """The suffix of `path` says which format it is."""
    inside = path / "Contents"
    if target.system == "macos":
        _write(inside / "MacOS" / path.stem, library)
        (inside / "PkgInfo").write_bytes(b"BNDL????")
        (inside / "Info.plist").write_bytes(_properties(path, contents))
        _seal(path)
    elif path.suffix == ".clap":
        _write(path, library)
    elif target.system == "windows":
        _write(inside / f"{target.architecture}-win" / path.name, library)
    else:
        _write(inside / f"{target.architecture}-linux" / f"{path.stem}.so", library)


def _write(path: Path, library: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.touch(0o777)
    path.write_bytes(library)


def _properties(path: Path, contents: Contents) -> bytes:
    return plistlib.dumps(
        {
            "CFBundleExecutable": path.stem,
            "CFBundleIdentifier": f"rbfsynth.{contents.id}{path.suffix}",
            "CFBundleInfoDictionaryVersion": "6.0",
            "CFBundleName": contents.name,
            "CFBundlePackageType": "BNDL",
            "CFBundleShortVersionString": version("rbfsynth"),
            "CFBundleSignature": "????",
            "CFBundleVersion": version("rbfsynth"),
        }
    )


def _seal(bundle: Path) -> None:
    """The linker signs the library alone. Only macOS's own tool extends that to the bundle."""
    if tool := shutil.which("codesign"):
        command = [tool, "--force", "--sign", "-", str(bundle.absolute())]
        result = subprocess.run(command, capture_output=True, check=False)
        if result.returncode:
            reason = result.stderr.decode(errors="replace").strip()
            warn(f"{bundle.name} could not be signed, so a strict host may refuse it: {reason}")
