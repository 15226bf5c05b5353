"""Times rbfsynth and its peers in turn. Name the parts to run; the default is all.

Debian: fluidsynth, timgm6mb-soundfont, libstk-dev, faust and g++; add libjack-jackd2-dev to keep
jackd2 installed. Run it on a quiet machine.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from pathlib import Path

import click
import mido
import numpy as np

from rbfsynth import Preset, Synth
from rbfsynth.preset.bank import factory_presets
from scripts import peers
from scripts.peers import BLOCK, KEYS, RATE, VELOCITY, Player

SOUNDFONT = "/usr/share/sounds/sf2/TimGM6mb.sf2"
MUSIC = Path(__file__).parents[2] / "shared" / "data" / "midi-music"
SONGS = ("krueger-clair-de-lune.mid", "musescore-bartok-concerto-1.mid")
RENDER = [sys.executable, "-m", "rbfsynth", "render"]


def in_turn(jobs: Mapping[str, Callable[[], float]], rounds: int, unit: str) -> None:
    """Prints medians. Ratios to the first job are within each round, as machines drift."""
    results = np.array([[job() for job in jobs.values()] for _ in range(rounds)])
    for name, column in zip(jobs, results.T, strict=True):
        ratio = statistics.median(column / results[:, 0])
        print(f"  {name:36}{np.median(column):8.2f} {unit}  {1 / ratio:5.2f} times as fast")


def holding(
    preset: str, keys: Iterable[int] = KEYS, velocity: int = VELOCITY, **changes: float
) -> Synth:
    synth = Synth(Preset.load(preset).replace(reverb=0, **changes), RATE, voices=256)
    for index, key in enumerate(keys):
        synth.note_on(key, velocity, index // len(KEYS))
    synth.process(RATE)
    return synth


def per_sample(play: Player, voices: int = len(KEYS), audible: bool = True) -> float:
    """Nanoseconds per voice per sample, over half a second of sound."""
    start = time.perf_counter()
    for _ in range(blocks := RATE // 2 // BLOCK):
        block = play()
    elapsed = time.perf_counter() - start
    assert (block.std() > 1e-4) == audible
    return 1e9 * elapsed / (blocks * BLOCK * voices)


def run(*command: object, environment: Mapping[str, str] | None = None) -> tuple[float, float]:
    """Its seconds, and its peak memory in MB."""
    # From a fresh process, since a child's peak counts that of the process it was forked from.
    watcher = (
        "import resource, subprocess as s, sys, time; t = time.perf_counter();"
        "s.run(sys.argv[1:], check=True, capture_output=True);"
        "print(time.perf_counter() - t, resource.getrusage(-1).ru_maxrss / 1024)"
    )
    said = subprocess.check_output(
        [sys.executable, "-c", watcher, *map(str, command)], env=environment
    )
    seconds, megabytes = map(float, said.split())
    return seconds, megabytes


def timed(*command: object) -> Callable[[], float]:
    return lambda: run(*command)[0]


def voices(folder: Path) -> None:
    """64 held notes, per voice per sample"""
    players = {
        "FluidSynth clarinet": peers.fluidsynth_player(SOUNDFONT),
        "STK Clarinet": peers.stk_player(folder),
        "Faust pm.clarinetModel": peers.faust_player(folder),
    }
    for name in factory_presets():
        if Preset.load(name).kind == "sustained":
            players[name] = partial(holding(name).process, BLOCK)
            players[f"{name} at velocity 127"] = partial(holding(name, velocity=127).process, BLOCK)
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    in_turn({name: partial(per_sample, play) for name, play in players.items()}, 41, "ns")
    os.sched_setaffinity(0, cores)


def scaling(folder: Path) -> None:
    """clarinet under other loads, per voice per sample"""
    jobs = {}
    for count in (64, 1, 16, 256):
        keys = [
            KEYS[len(KEYS) * (2 * n + 1) // (2 * min(count, 64)) % len(KEYS)] for n in range(count)
        ]
        jobs[f"{count} held"] = partial(
            per_sample, partial(holding("clarinet", keys).process, BLOCK), count
        )
    silent, released = holding("clarinet"), holding("clarinet", release=10)
    silent.send(mido.Message("control_change", control=7, value=0))
    for key in KEYS:
        released.note_off(key)
    jobs["64 at volume 0"] = partial(per_sample, partial(silent.process, BLOCK), audible=False)
    jobs["64 in their release"] = partial(per_sample, partial(released.process, BLOCK))
    for per_block in (1, 10):
        jobs[f"64, with {per_block} bends a block"] = partial(
            per_sample, partial(_bent, holding("clarinet"), per_block)
        )
    in_turn(jobs, 15, "ns")


def _bent(synth: Synth, count: int) -> np.ndarray:
    for index in range(count):
        synth.send(mido.Message("pitchwheel", pitch=index * 50), index * BLOCK // count)
    return synth.process(BLOCK)


def songs(folder: Path) -> None:
    """The whole command, to a WAV file at 48 kHz"""
    out = folder / "out.wav"
    for song in SONGS:
        jobs = {
            f"fluidsynth -F, {song[:18]}": timed(
                "fluidsynth", "-ni", "-r", RATE, "-F", out, SOUNDFONT, MUSIC / song
            )
        }
        jobs |= {name: timed(*RENDER, name, MUSIC / song, "-o", out) for name in ("clarinet", "gm")}
        in_turn(jobs, 3, "s")


def start(folder: Path) -> None:
    """One note to a file"""
    note = [*RENDER, "flute", "--note", "A4", "-o", folder / "out.wav"]
    imports = timed(sys.executable, "-c", "import numpy, soundfile")
    in_turn({"rbfsynth": timed(*note), "importing numpy and soundfile": imports}, 15, "s")
    first = run(*note, environment=os.environ | {"NUMBA_CACHE_DIR": str(folder)})
    print("  The first run: {:.1f} s, {:.0f} MB".format(*first))


def parameters(folder: Path) -> None:
    """Synth.set, over the length of a block: the median and the worst of the parameters"""
    for keys in (KEYS[::8], KEYS):
        for name in ("clarinet", "flute", "cello", "paper", "bass", "gm"):
            costs = [_cost_of_setting(name, keys, parameter) for parameter in Synth.parameters]
            print(f"  {name:10}{len(keys):3} notes {np.median(costs):7.3f} {max(costs):7.3f}")


def _cost_of_setting(name: str, keys: Iterable[int], parameter: str) -> float:
    """With the work that it leaves for the next frame."""
    synth = Synth(name, RATE)
    for key in keys:
        synth.note_on(key)
    written, declared, times = synth.preset.values[parameter], Synth.parameters[parameter], []
    for step in range(30):
        synth.process(BLOCK)
        begun = time.perf_counter()
        synth.set(parameter, written + (declared.maximum - written) * 0.001 * (1 + step % 2))
        synth.process(1)
        times.append(time.perf_counter() - begun)
    return statistics.median(times) * RATE / BLOCK


def memory(folder: Path) -> None:
    """Peak memory, for dense music"""
    for minutes in (6, 60):
        keys = np.random.default_rng(0).integers(36, 96, 2400 * minutes).tolist()
        track = [
            mido.Message("note_on", note=key, velocity=v, time=12) for key in keys for v in (80, 0)
        ]
        mido.MidiFile(tracks=[mido.MidiTrack(track)]).save(folder / "long.mid")
        peak = run(*RENDER, "gm", folder / "long.mid", "-o", folder / "out.wav")[1]
        print(f"  {minutes} minutes, {len(keys):,} notes: {peak:.0f} MB")


PARTS = {part.__name__: part for part in (voices, scaling, songs, start, parameters, memory)}


@click.command(help=__doc__)
@click.argument("parts", nargs=-1, type=click.Choice(list(PARTS)))
def main(parts: tuple[str, ...]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        for name in parts or PARTS:
            print(PARTS[name].__doc__)
            PARTS[name](Path(folder))


if __name__ == "__main__":
    main()
