import subprocess
import sys
import zipfile
from pathlib import Path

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
    for folder in ("rbfsynth/studio/page", "rbfsynth/plugin/shell"):
        shipped = {path.name for path in (tmp_path / "site" / folder).iterdir()}
        assert shipped == {path.name for path in (ROOT / folder).iterdir()}
    assert all(path.is_relative_to(tmp_path.resolve()) for path in paths)
