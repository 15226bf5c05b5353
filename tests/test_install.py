import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from hatchling.builders.wheel import WheelBuilder

ROOT = Path(__file__).parents[1]


def test_wheel_ships_the_presets_and_finds_them_outside_the_checkout(tmp_path):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    zipfile.ZipFile(wheel).extractall(tmp_path / "site")
    script = "import rbfsynth.preset.bank as b; print(*b.factory_presets().values(), sep='\\n')"
    found = subprocess.check_output(
        [sys.executable, "-c", script], cwd=tmp_path / "site", text=True
    )
    paths = [Path(line) for line in found.splitlines()]
    assert [path.name for path in paths] == sorted(
        path.name for path in ROOT.glob("presets/*.yaml")
    )
    page = {path.name for path in ROOT.glob("rbfsynth/studio/page/*")}
    assert "index.html" in page
    assert page == {path.name for path in tmp_path.glob("site/rbfsynth/studio/page/*")}
    assert all(path.is_relative_to(tmp_path.resolve()) for path in paths)


def test_first_run_compiles_once_and_says_so_where_the_package_cannot_be_written(tmp_path):
    for folder in ("rbfsynth", "presets"):
        shutil.copytree(
            ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("__pycache__")
        )
    # Permissions do not stop root, but a file in the way of the cache's folder stops anyone.
    (tmp_path / "rbfsynth/engine/realtime/__pycache__").touch()
    home = {name: str(tmp_path / "home") for name in ("HOME", "XDG_CACHE_HOME")}
    environment = {k: v for k, v in os.environ.items() if k != "NUMBA_CACHE_DIR"} | home
    command = [sys.executable, "-m", "rbfsynth", "render", "flute", "--note", "A4", "-o", "a.wav"]
    first, second = (
        subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=True
        )
        for _ in range(2)
    )
    assert (first.stderr, second.stderr) == ("Compiling the engine for this machine, once...\n", "")


TINY_ENTRY_POINT = """
import logging
from rbfsynth.engine.realtime.jit import c_function
logging.basicConfig(level="INFO", format="%(message)s")
def double(x):
    return 2 * x
print(c_function("intp(intp)", double, "it").ctypes(21))
"""


def messages_from_compiling(folder, **options):
    script = folder / "tiny.py"
    if not script.exists():
        script.write_text(TINY_ENTRY_POINT)
    environment = os.environ | {"NUMBA_CACHE_DIR": str(folder / "cache")}
    result = subprocess.run(
        [sys.executable, "-B", script], env=environment, capture_output=True, text=True, **options
    )
    assert result.stdout == "42\n", result.stderr
    return result.stderr


@pytest.mark.parametrize("suffix", ["nbc", "nbi"])
def test_damaged_cache_is_compiled_anew_once(tmp_path, suffix):
    first = messages_from_compiling(tmp_path)
    (cached,) = tmp_path.rglob(f"*.{suffix}")
    os.truncate(cached, cached.stat().st_size // 2)
    assert [messages_from_compiling(tmp_path) for _ in range(2)] == [first, ""]


def test_cache_on_a_full_disk_is_done_without(tmp_path):
    resource = pytest.importorskip("resource")
    said = messages_from_compiling(
        tmp_path, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))
    )
    assert "Set NUMBA_CACHE_DIR" in said
