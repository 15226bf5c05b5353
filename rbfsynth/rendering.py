"""Plays a song through the engine, offline."""

import math
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rbfsynth.arrays import Samples
from rbfsynth.engine.assignment import Assignment
from rbfsynth.engine.compiler.records import dtype_of
from rbfsynth.engine.core import api
from rbfsynth.engine.core.mix.limiter import CEILING
from rbfsynth.engine.host import Host
from rbfsynth.engine.instance import Call
from rbfsynth.engine.notices import refuse_silence
from rbfsynth.engine.synth import MAX_FRAMES
from rbfsynth.errors import RbfsynthError, warn
from rbfsynth.files import PathLike, in_the_background
from rbfsynth.formats.events import NOTHING
from rbfsynth.formats.midi import Song, read_song
from rbfsynth.preset.preset import Preset

_VOICES = 256
_BLOCK = 65536
_TAIL_STEP = 0.02  # seconds
_CLOSING_SILENCE = 0.1
_LONGEST_TAIL = 20
_LONGEST_WAIT = 3600  # a longer song would fill the disk while it waits, so it is limited instead


class Rendering:
    """The blocks of one song: to its last event, through every release, and a moment's silence.

    They are not limited, so pass them through `mastered`.
    """

    def __init__(
        self, assignment: Assignment, song: Song, rate: int, tuning: ArrayLike | None = None
    ) -> None:
        assignment = replace(assignment, skips_drums=True)
        self._host, self._song = Host(assignment, rate, _VOICES, tuning, song.programs), song
        for fitted in self._host.slots.chosen():
            refuse_silence(fitted, rate)
        self._host.instance.make(Call(api.set_volume, (1.0, False)))
        self.lowered = 0.0  # dB
        self._gain, self._limits = 1.0, False
        self.song_frames = round(song.seconds * rate)
        self.most_frames = self.song_frames + round(_LONGEST_TAIL * rate)
        self._long = np.frombuffer(b"".join(song.long), np.uint8)
        self._long_starts = np.cumsum([0, *map(len, song.long)])

    @property
    def skipped_channels(self) -> list[int]:
        """The drum parts met so far."""
        return sorted(self._host.reporter.skipped_channels)

    def __iter__(self) -> Iterator[Samples]:
        host, times, done = self._host, self._song.times, 0
        while host.frame < self.song_frames:
            frames = min(_BLOCK, self.song_frames - host.frame)
            due = int(np.searchsorted(times, (host.frame + frames) / host.rate))
            yield self._play(frames, slice(done, due))
            done = due
        self._play(0, slice(done, None))
        host.instance.make(Call(api.let_go))
        while (block := host.process(round(_TAIL_STEP * host.rate))).any() or host.active_voices:
            yield block
        yield np.zeros((round(_CLOSING_SILENCE * host.rate), 2), np.float32)

    def mastered(
        self, blocks: Iterable[Samples], volume: float = 0.0, folder: Path | None = None
    ) -> Iterator[Samples]:
        """The blocks wait in a file in `folder` until their peak is known."""
        if self._song.seconds > _LONGEST_WAIT:
            self._host.instance.make(Call(api.set_volume, (10 ** (volume / 20), True)))
            yield from blocks
            return
        with tempfile.TemporaryFile(dir=folder) as spool:
            peak = 0.0
            with in_the_background(spool.write) as hand_over:
                for block in blocks:
                    peak = max(peak, peak_of(block))
                    hand_over(block.data)
            self.fit_level(peak, volume)
            spool.seek(0)
            while size := spool.readinto((sound := np.empty((_BLOCK, 2), np.float32)).data):
                yield self.master(sound[: size // 8])

    def fit_level(self, peak: float, volume: float = 0.0) -> None:
        """A loud song is lowered by one gain, so the limiter works only if `volume` raises it."""
        fitting = CEILING / max(peak, CEILING)
        self.lowered, gain = -20 * math.log10(fitting), fitting * 10 ** (volume / 20)
        self._gain, self._limits = gain, volume > 0 and gain * peak > CEILING
        self._host.instance.make(Call(api.set_volume, (gain, self._limits)))

    def master(self, sound: Samples) -> Samples:
        """In place."""
        if self._limits:
            self._host.instance.make(Call(api.master, (sound.ctypes.data, len(sound))))
        elif self._gain != 1:
            sound *= np.float32(self._gain)
        return sound

    def _play(self, frames: int, chosen: slice) -> Samples:
        song = self._song
        codes = song.codes[chosen]
        short, long = (codes << 8).astype(">u4"), np.flatnonzero(codes < 0)
        events = np.empty(len(codes), dtype_of(api.Event))
        events["frame"], events["port"] = (
            np.rint(song.times[chosen] * self._host.rate),
            song.ports[chosen],
        )
        events["bytes_at"] = short.ctypes.data + short.itemsize * np.arange(len(codes))
        events["size"] = np.where(codes >> 21 == 0xC0 >> 5, 2, 3) * (codes != NOTHING)
        starts, ends = self._long_starts[-codes[long] - 1], self._long_starts[-codes[long]]
        events["bytes_at"][long], events["size"][long] = (
            self._long.ctypes.data + starts,
            ends - starts,
        )
        return self._host.process(frames, events)


def peak_of(sound: Samples) -> float:
    return float(max(sound.max(initial=0), -sound.min(initial=0)))


def _room_for(frames: int, rate: int) -> Samples:
    with suppress(MemoryError):
        if frames <= MAX_FRAMES:
            return np.empty((frames, 2), np.float32)
    raise RbfsynthError(
        f"{frames / rate / 3600:.1f} hours of sound are too much to hold in memory. "
        "Use 'rbfsynth render', which writes a file as it goes."
    )


def render(
    preset: Preset | PathLike,
    midi: PathLike | Any,
    sample_rate: int = 48000,
    *,
    channels: Mapping[int, Preset | PathLike] | None = None,
    tuning: ArrayLike | None = None,
) -> Samples:
    """The sound of a MIDI file, given as a path or a `mido.MidiFile`: float32, (frames, 2)."""
    assignment = Assignment.of(preset, channels)
    rendering = Rendering(assignment, read_song(midi), sample_rate, tuning)
    audio, frames = _room_for(rendering.most_frames, sample_rate), 0
    for block in rendering:
        audio[frames : frames + len(block)] = block
        frames += len(block)
    audio.resize((frames, 2), refcheck=False)
    rendering.fit_level(peak_of(audio))
    rendering.master(audio)
    if skipped := rendering.skipped_channels:
        remedy = dict.fromkeys(skipped, "drums")
        warn(f"Drum parts were skipped. To play them anyway, pass channels={remedy}.")
    return audio
