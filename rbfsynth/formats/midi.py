"""A MIDI file as one list of messages, timed in seconds."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from rbfsynth.arrays import Bytes, Floats, Integers
from rbfsynth.errors import RbfsynthError, warn
from rbfsynth.files import PathLike, read_bytes
from rbfsynth.formats.events import META, NOTHING, Events, unpacked
from rbfsynth.formats.phrasing import mend
from rbfsynth.formats.ports import ports_of
from rbfsynth.formats.smf import Smf, parse_smf

MAX_HOURS = 12
_MAX_MEGABYTES = 32
_DEFAULT_TEMPO = 500_000  # microseconds per beat
_RESET = re.compile(rb"(?s)\xf0(\x7e.\x09|\x41.\x42\x12[\x40\0]\0\x7f|\x43.\x4c\0\0[\x7e\x7f])")
_PART_SETUP = re.compile(rb"(?s)\xf0(\x41.\x42\x12\x40[\x10-\x1f][\0\1]|\x43.\x4c\x08.[\0-\3])")
_FRAME_RATES = (24, 25, 29, 30)


@dataclass(frozen=True, eq=False)
class Song:
    times: Floats
    codes: Integers  # as in `Events`
    ports: Bytes
    long: list[bytes]
    seconds: float  # to the end of the longest track

    @classmethod
    def chord(cls, keys: Sequence[int], seconds: float, velocity: int) -> "Song":
        codes = np.array([0x900000 | key << 8 | velocity for key in dict.fromkeys(keys)])
        return cls(np.zeros(len(codes)), codes, np.zeros(len(codes), np.uint8), [], seconds)

    @property
    def messages(self) -> Iterator[tuple[float, int, bytes]]:
        """Each one's time, port and bytes."""
        for at in range(0, len(self.codes), 4096):
            columns = (
                each[at : at + 4096].tolist() for each in (self.times, self.ports, self.codes)
            )
            for time, port, code in zip(*columns, strict=True):
                if code != NOTHING:
                    yield time, port, unpacked(code, self.long)

    @property
    def programs(self) -> set[int]:
        """All that it may change to. GS and XG can do that by System Exclusive too."""
        changes = set((self.codes[self.codes >> 20 == 0xC] >> 8 & 127).tolist())
        return changes.union(*(m[5:-1] for m in self.long if _PART_SETUP.match(m)))

    @property
    def channels(self) -> list[int]:
        """Those that have any message."""
        return np.flatnonzero(np.bincount(self.codes[self.codes > 0] >> 16 & 15)).tolist()


def read_song(midi: PathLike | Any) -> Song:
    """From a path or a `mido.MidiFile`."""
    if isinstance(midi, str | os.PathLike):
        source = str(midi)
        smf = parse_smf(read_bytes(midi, _MAX_MEGABYTES), source)
    elif hasattr(midi, "tracks"):
        source = str(midi.filename or "The MIDI file")
        smf = Smf(midi.type, midi.ticks_per_beat, _events_from_mido(midi.tracks))
    else:
        raise RbfsynthError(f"The music must be a path or a mido.MidiFile, not {midi!r}.")
    if smf.division == 0:
        raise RbfsynthError(f"{source}: the header gives 0 ticks per beat. Export the file again.")
    if smf.division < 0 and not (-(smf.division >> 8) in _FRAME_RATES and smf.division & 0xFF):
        smf.division &= 0xFFFF
        warn(
            f"{source}: the header's division is no SMPTE rate, and too large for ticks. It is "
            f"read as {smf.division:,} ticks per beat. If the tempo is wrong, export the file "
            "again with at most 32,767."
        )
    song = _timed(smf, ports_of(smf.events, source))
    if song.seconds > MAX_HOURS * 3600:
        raise RbfsynthError(
            f"{source} lasts {song.seconds / 3600:,.0f} hours, and the limit is {MAX_HOURS}. "
            "Look for a stray event or a very slow tempo, or split the file."
        )
    if smf.damage:
        warn(f"{source}: {smf.damage}. Playing what is there; get a fresh copy for the rest.")
    return song


def _events_from_mido(tracks: Any) -> Events:
    events = Events()
    for track in tracks:
        tick = 0
        for message in track:
            tick += message.time
            if message.type == "set_tempo":
                events.add(round(tick), bytes([META]) + message.tempo.to_bytes(3))
            else:
                if message.type == "midi_port":
                    events.name_port(message.port)
                elif message.type == "device_name":
                    events.name_port(message.name.encode("latin-1", "replace"))
                sounds = not message.is_meta and message.bytes()[0] <= 0xF0
                events.add(round(tick), bytes(message.bytes()) if sounds else b"")
        events.end_track()
    return events


def _timed(smf: Smf, ports: Bytes) -> Song:
    """Type 2 tracks play one after another, each from the default tempo; others play together."""
    events, start, now = smf.events, 0, 0.0
    ticks, codes = np.frombuffer(events.ticks, np.int64), np.frombuffer(events.codes, np.int64)
    times = np.zeros(len(ticks))
    for end in events.track_ends if smf.type == 2 else [len(ticks)]:
        if end > start:
            part = slice(start, end)
            _sort(ticks[part], codes[part], ports[part], events.long)
            times[part] = now + _seconds(ticks[part], codes[part], events.long, smf.division)
            start, now = end, float(times[end - 1])
    return Song(*mend(times, codes, ports, events.long), events.long, now)


def _sort(ticks: Integers, codes: Integers, ports: Bytes, long: list[bytes]) -> None:
    """An opening reset comes first, or it would undo what earlier tracks have set up."""
    for at in np.flatnonzero((ticks == 0) & (codes < 0)):
        ticks[at] = -1 if _RESET.match(unpacked(codes[at], long)) else 0
    order = np.argsort(ticks, kind="stable")
    ticks[:], codes[:], ports[:] = np.maximum(ticks[order], 0), codes[order], ports[order]


def _seconds(ticks: Integers, codes: Integers, long: list[bytes], division: int) -> Floats:
    """Each event's time. The tempo changes are used up, and so cleared."""
    changes, tempos = [0], [_DEFAULT_TEMPO]
    for at in np.flatnonzero(codes < 0):
        if (message := unpacked(codes[at], long))[0] == META and len(message) > 1:
            codes[at] = NOTHING
            changes.append(ticks[at])
            tempos.append(int.from_bytes(message[1:]) or tempos[-1])
    per_tick = np.array([_tick_seconds(division, tempo) for tempo in tempos])
    starts = np.r_[0, np.cumsum(np.diff(changes) * per_tick[:-1])]
    latest = np.searchsorted(changes, ticks, "right") - 1
    return np.asarray(starts[latest] + (ticks - np.array(changes)[latest]) * per_tick[latest])


def _tick_seconds(division: int, tempo: int) -> float:
    if division > 0:
        return tempo / 1e6 / division
    frames = -(division >> 8)
    return 1 / ((30000 / 1001 if frames == 29 else frames) * (division & 0xFF))
