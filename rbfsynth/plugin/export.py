"""Builds a plug-in, and puts it in place whole or not at all."""

import os
import shutil
import tempfile
from collections.abc import Callable, Mapping
from contextlib import ExitStack, suppress
from pathlib import Path

from rbfsynth.errors import RbfsynthError, warn
from rbfsynth.files import make_folder, move, writing
from rbfsynth.plugin.bank import bank_of, signature_of
from rbfsynth.plugin.bundles import stem_of, write_bundle
from rbfsynth.plugin.programs import Contents
from rbfsynth.plugin.targets import Target, this_system
from rbfsynth.plugin.toolchain import link

_LARGEST_LIBRARY = 2**30


def export(contents: Contents, folders: Mapping[str, Path], target: Target) -> list[Path]:
    """`folders` has one for each format that is wanted."""
    stem = stem_of(contents.name, target.system, this_system())
    paths = [folder / f"{stem}.{plugin_format}" for plugin_format, folder in folders.items()]
    for path in paths:
        with writing(path):
            _check_earlier(path, contents, target)
    bank = bank_of(contents, target.llvm)
    with writing(Path(tempfile.gettempdir(), stem)), tempfile.TemporaryDirectory() as workshop:
        library = link(bank, target, Path(workshop))
    _place(paths, lambda draft: write_bundle(draft, library, contents, target))
    return paths


def _check_earlier(path: Path, contents: Contents, target: Target) -> None:
    if not os.path.lexists(path):
        return
    files = path.glob("Contents/*/*") if path.is_dir() else [path]
    libraries = (f for f in files if f.is_file() and f.stat().st_size < _LARGEST_LIBRARY)
    after = [each.read_bytes().partition(signature_of(contents))[2][:64] for each in libraries]
    if not any(after):
        raise RbfsynthError(
            f"{path} is there already, and is not an earlier export named '{contents.name}'. "
            "Choose another --name, or move it away."
        )
    if not any(each.startswith(target.llvm.encode()) for each in after):
        warn(f"{path} was built for another system, and is replaced. Give each system a folder.")


def _place(paths: list[Path], write: Callable[[Path], None]) -> None:
    """All are written beside their places first. If one cannot move in, the others move back."""
    with ExitStack() as drafts, ExitStack() as undo:
        stages = []
        for path in paths:
            with writing(path):
                make_folder(path.parent)
                stages.append(stage := path.with_name(f".rbfsynth-{os.urandom(4).hex()}.part"))
                drafts.callback(shutil.rmtree, stage, ignore_errors=True)
                stage.mkdir()
                write(stage / path.name)
        for path, stage in zip(paths, stages, strict=True):
            with writing(path):
                if os.path.lexists(path):
                    undo.callback(_move_back, stage / "earlier", path)
                    move(path, stage / "earlier", path)
                undo.callback(_move_back, path, stage / path.name)
                move(stage / path.name, path, path)
        undo.pop_all()


def _move_back(moved: Path, place: Path) -> None:
    with suppress(OSError):
        if not os.path.lexists(place):
            moved.rename(place)
