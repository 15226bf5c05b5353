import pytest

from rbfsynth import RbfsynthError
from scripts.damage import READERS, crashes


@pytest.mark.parametrize("kind", READERS)
def test_damaged_file_gives_a_result_or_a_clear_error(tmp_path, kind):
    assert not list(crashes(kind, range(150), tmp_path))


@pytest.mark.parametrize("text", ['name: "\\UFFFFFFFF"'])
def test_what_fuzzing_found_in_presets(preset_from, text):
    with pytest.raises(RbfsynthError, match=r"mine\.yaml"):
        preset_from("map: {}\n" + text)
