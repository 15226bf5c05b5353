"""Feeds damaged files to the readers. Each must give a result, or the product's own error."""

import contextlib
import random
import tempfile
import time
import traceback
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path

import click
import numpy as np

from rbfsynth import Preset, RbfsynthError, RbfsynthWarning, Synth, fit, load_tuning
from rbfsynth.engine.assignment import Assignment
from rbfsynth.engine.host import Host
from rbfsynth.formats.midi import read_song
from rbfsynth.formats.table import read_table
from rbfsynth.preset.bank import factory_presets

_TRACK = bytes.fromhex(
    "00ff510307a120 00f0057e7f0901f7 00c005 00903c40 103e40 00b06500 006400 000602 00e00050"
    "00f00b7f7f080200013c3d2000f7 00f00a411042124011150118f7 60803c00 00ff0102e941 00ff2f00"
)
_SONG = b"MThd\0\0\0\6\0\1\0\2\0\x60" + (b"MTrk" + len(_TRACK).to_bytes(4) + _TRACK) * 2
_TYPED = b"map:\n  points: [[0.5, -0.7, null, 1]]\nfilter: {b: [0.2, 0.1], a: [1, -0.7]}\n"
_WORDS = [
    *b"0 -1 1e308 1e-320 1e12 -1e12 1e-9 nan inf .5 99999999999999999999 null ~ x".split(),
    *b"/ , ; : - [ ] { } \" ' &a *a !!binary <<: --- % # ! ? | MTrk RIFF".split(),
    *(b"\xff", b"\x80", b"\0", b"\xd9\xa3", b"\xc2\xb2", b"\xef\xbb\xbf"),
    *(b"\n", b"\t", b" ", b"9" * 5000, b"\xff\xff\xff\x7f", b'"\\udc80"', b'"\\UFFFFFFFF"'),
]


def _sounds(synth: Synth) -> None:
    for key in (0, 60, 127):
        synth.note_on(key)
    assert np.abs(synth.process(2000)).max() < 1


def _play_song(path: Path) -> None:
    host = Host(Assignment.of(_PAPER), 8000, 4)
    for _, _, message in read_song(path).messages:
        host.post(0, message)
    assert np.abs(host.process(200)).max() < 1


_PAPER = Preset.load("paper")
READERS: dict[str, tuple[Callable[[Path], object], list[bytes]]] = {
    "midi": (_play_song, [_SONG]),
    "scl": (
        lambda path: _sounds(Synth(_PAPER, tuning=load_tuning(path))),
        [b"!a\nb\n3\n5/4\n701.9\n2\n"],
    ),
    "kbm": (lambda path: load_tuning(kbm=path), [b"3\n0\n127\n60\n60\n440.0\n12\n0\nx\n7\n"]),
    "table": (
        lambda path: fit(*read_table(path)),
        [b"T\nx,y,dy\n0,1,\n1,2.5,-1e-3\n", b'x;y;sd\n"0,5";1.000,5;2\n2;3;4\n', b"1 2\n3 4\n"],
    ),
    "preset": (
        lambda path: _sounds(Synth(path, voices=4)),
        [
            _TYPED,
            *(path.read_bytes() for path in factory_presets().values()),
        ],
    ),
}


def damaged(data: bytes, rng: random.Random) -> bytes:
    for _ in range(rng.choice([1, 1, 2, 5])):
        digits = [at for at, byte in enumerate(data) if 48 <= byte < 58]
        at = rng.choice(digits) if digits and rng.random() < 0.5 else rng.randrange(len(data) + 1)
        other = rng.randrange(len(data) + 1)
        insert = rng.choice(
            [b"", rng.randbytes(1), data[other : other + 12], *rng.sample(_WORDS, 3)]
        )
        data = data[:at] + insert + data[at + rng.choice([0, 1, 1, 3, 20]) :]
    return data


def crashes(kind: str, seeds: range, folder: Path) -> Iterator[tuple[bytes, str]]:
    (read, samples), path = READERS[kind], folder / "fuzzed"
    for seed in seeds:
        rng = random.Random(seed)
        path.write_bytes(data := damaged(rng.choice(samples), rng))
        try:
            with warnings.catch_warnings(), contextlib.suppress(RbfsynthError):
                warnings.simplefilter("error")
                warnings.simplefilter("ignore", RbfsynthWarning)
                read(path)
        except Exception:
            yield data, "".join(traceback.format_exc().splitlines(keepends=True)[-4:])


@click.command(help=__doc__)
@click.argument("kinds", nargs=-1, type=click.Choice(list(READERS)))
@click.option("--seconds", default=30.0, show_default=True, help="For each reader.")
def main(kinds: tuple[str, ...], seconds: float) -> None:
    with tempfile.TemporaryDirectory() as folder:
        for kind in kinds or READERS:
            seed, seen, end = 0, set(), time.monotonic() + seconds
            while time.monotonic() < end:
                for data, trace in crashes(kind, range(seed, seed + 50), Path(folder)):
                    if trace[:120] not in seen:
                        seen.add(trace[:120])
                        print(f"{data[:400]!r}\n{trace[:600]}")
                seed += 50
            print(f"{kind}: {seed} files, {len(seen)} kinds of crash")


if __name__ == "__main__":
    main()
