"""The command: what it writes, where, and what it leaves alone."""

import sys
import unicodedata
from importlib.util import find_spec
from pathlib import Path

import pytest
from hosting import every_format, library_in, need

from rbfsynth.plugin import export, targets, toolchain
from rbfsynth.plugin.bundles import stem_of
from rbfsynth.plugin.programs import contents_of
from rbfsynth.plugin.targets import TARGETS, standard_folder, target_named


@pytest.fixture(autouse=True)
def _needs_the_extra():
    need(find_spec("ziglang"), "the export extra")


def files_in(folder):
    return {path: path.is_file() and path.read_bytes() for path in Path(folder).rglob("*")}


def test_it_writes_both_formats_and_prints_their_paths(command):
    result = command("export", "flute", "-o", "a/b")
    assert result.stdout.split() == [str(Path("a/b/flute.vst3")), str(Path("a/b/flute.clap"))]
    command("export", "flute", "oboe", "--format", "CLAP", "-o", "a/b")
    assert sorted(p.name for p in Path("a/b").iterdir()) == [
        "flute+oboe.clap",
        "flute.clap",
        "flute.vst3",
    ]


@every_format
@pytest.mark.parametrize("name", ['Zoë\'s "cello" 🎻', "-a $(b) `c` %s \\n */ <&>", "../x"])
def test_names_stay_text(command, host, kind, name):
    result = command("export", "flute", f"--name={name}", "--format", kind, "-o", "out")
    (path,) = Path("out").absolute().iterdir()
    assert result.stdout.strip().endswith(path.name)
    assert host.run(path)[1]["name"] == [name]


def test_the_id_follows_from_the_name_alone(host, plugin_of):
    def ids(*presets, name):
        return [host.run(path)[1]["id"][0] for path in plugin_of(*presets, name=name).values()]

    # Projects store these.
    assert ids("flute", name="Flûte") == [
        "rbfsynth.410317ad-4a52-56c1-a511-0eaf9823444b",
        "410317ad4a5256c1a5110eaf9823444b",
    ]
    assert ids("oboe", "piano", name=unicodedata.normalize("NFD", " Flûte")) == ids(
        "flute", name="Flûte"
    )
    assert not {*ids("flute", name="Flute")} & {*ids("flute", name="Flûte")}


def test_presets_of_one_name_get_a_program_each(command, host, preset_from):
    preset_from("map: {s1: -2}\nname: " + "é" * 60)
    command("export", "mine.yaml", "mine.yaml", "mine.yaml", "--name", "x", "-o", ".")
    lines = [line for n in range(3) for line in (f"set 0 100 {n}", "block 0", "list")]
    rows = host.run(Path("x.clap").absolute(), *lines)[1]["parameter"]
    assert [row[5] for row in rows if row[1] == "Program"] == [
        "é" * 60 + n for n in ("", " 2", " 3")
    ]


@pytest.mark.skipif(sys.platform != "linux", reason="it would write to the real folders")
def test_install_replaces_its_own_export_and_nothing_else(command, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    result = command("export", "flute", "--install")
    assert result.stdout.splitlines() == [
        f"{tmp_path}/.vst3/flute.vst3",
        f"{tmp_path}/.clap/flute.clap",
    ]
    first = library_in(tmp_path / ".vst3/flute.vst3").read_bytes()
    assert command("export", "oboe", "--name", "flute", "--install").exit_code == 0
    assert library_in(tmp_path / ".vst3/flute.vst3").read_bytes() != first
    (tmp_path / ".clap/oboe.clap").write_text("someone else's")
    before = files_in(tmp_path)
    assert "oboe.clap is there already" in command("export", "oboe", "--install").stderr
    assert files_in(tmp_path) == before


@pytest.mark.parametrize("failure", [OSError(28, "full"), KeyboardInterrupt()], ids=repr)
@pytest.mark.parametrize("step", range(6))
def test_a_failure_at_any_step_leaves_the_earlier_export(command, monkeypatch, step, failure):
    command("export", "flute", "-o", "out")
    before, steps = files_in("out"), iter(range(99))

    def failing(real):
        def call(*arguments):
            if next(steps) == step:
                raise failure
            return real(*arguments)

        return call

    monkeypatch.setattr(export, "link", lambda *_: b"another library")
    monkeypatch.setattr(export, "write_bundle", failing(export.write_bundle))
    monkeypatch.setattr(Path, "replace", failing(Path.replace))
    assert command("export", "oboe", "--name", "flute", "-o", "out").exit_code
    assert files_in("out") == before


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("flute", "either -o"),
        ("flute -o x --install", "either -o"),
        ("flute -o x --target amiga", "Choose from"),
        ("flute -o x --target macos", "macos-arm64"),
        ("flute --install --target linux-arm64", "cannot load"),
        ("flute gm -o x", "alone"),
        ("flute -o x --name=", "1 to 60"),
        ("flute -o x --name " + "é" * 31, "1 to 60"),
        ("flute " * 129 + "-o x", "at most 128"),
        ("flut -o x", "Did you mean 'flute'"),
        ("mine.yaml -o x", "cannot oscillate"),
        ("flute -o mine.yaml", "not a folder"),
    ],
    ids=lambda text: text[:30],
)
def test_mistakes_are_named_and_leave_nothing(command, preset_from, words, message):
    preset_from("map: {s1: -0.5}")
    result = command("export", *words.split())
    assert (result.exit_code, message in result.stderr) == (1, True), result.stderr
    assert [path.name for path in Path().iterdir()] == ["mine.yaml"]


def test_without_the_extra_it_says_what_to_install(command, monkeypatch):
    monkeypatch.setattr(toolchain, "find_spec", lambda _: None)
    assert 'pip install ".[export]"' in command("export", "flute", "-o", "x").stderr


def test_targets_go_by_their_usual_names():
    for name in ("windows", "win64", "x86_64-Windows", "win-amd64", "windows-x86-64"):
        assert target_named(name) == TARGETS["windows-x86_64"]
    assert target_named("aarch64-linux") == TARGETS["linux-arm64"]
    assert target_named("darwin-arm64") == TARGETS["macos-arm64"]


def test_windows_gets_file_names_that_it_allows():
    assert [stem_of(name, "windows") for name in ('a"b?', "Con", "x.")] == ["a_b_", "_Con", "x_"]


def test_windows_installs_for_one_user_if_it_may_not_for_all(tmp_path, monkeypatch):
    monkeypatch.setattr(targets, "this_system", lambda: "windows")
    monkeypatch.setenv("LOCALAPPDATA", str(tmp_path / "own"))
    monkeypatch.setenv("COMMONPROGRAMFILES", str(tmp_path / "all"))
    assert standard_folder("vst3") == tmp_path / "all/VST3"
    (tmp_path / "all/CLAP").touch()
    assert standard_folder("clap") == tmp_path / "own/Programs/Common/CLAP"


def test_other_presets_get_another_default_name():
    lists = [["flute", "oboe", "horn", last] for last in ("tuba", "harp")]
    assert len({contents_of(presets).name for presets in lists}) == 2


def test_replacing_a_build_for_another_system_is_told(command, monkeypatch):
    monkeypatch.setattr(export, "link", lambda bank, *_: bank)
    words = "export", "flute", "-o", "out", "--target"
    told = [command(*words, each).stderr for each in ("linux-arm64", "linux-arm64", "windows")]
    assert ["another system" in text for text in told] == [False, False, True]
