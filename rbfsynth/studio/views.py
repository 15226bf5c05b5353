"""What the page shows, as plain data. All but `outline` are slow, and run in other processes."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from rbfsynth import analysis
from rbfsynth.arrays import Floats
from rbfsynth.engine.assignment import Assignment
from rbfsynth.errors import RbfsynthError, RbfsynthWarning
from rbfsynth.files import InMemory
from rbfsynth.formats.audio import wav_writer
from rbfsynth.formats.midi import read_song
from rbfsynth.notes import hertz
from rbfsynth.preset.maps import fitted_output
from rbfsynth.preset.preset import Preset, document_of, text_of, traits_of
from rbfsynth.rendering.mix import Rendering

MAX_SONG_MINUTES = 15
_POINTS = 300


def outline(preset: Preset) -> dict[str, Any]:
    document, (low, high) = document_of(preset), preset.map.domain
    x, output = np.linspace(low, high, _POINTS), document.output
    return {
        "name": preset.name,
        "description": preset.description,
        "kind": preset.kind,
        "decays": traits_of(preset).decays,
        "values": preset.values,
        "fixed_points": document.map.fixed_points,
        "points": document.map.points,
        "x": x.tolist(),
        "y": preset.map(x).tolist(),
        "output": fitted_output(output)(x).tolist() if output else None,
    }


def look(preset: Preset, key: int) -> dict[str, Any]:
    from rbfsynth.inspection.note import inspect  # slow to import, and only workers need it

    seen = inspect(preset, key)
    pitch = seen.facts["pitch"] or hertz(key)
    frequencies, power = analysis.spectrum(seen.settled)
    top = min(32.5 * pitch, seen.rate / 2)
    columns = np.minimum(frequencies * seen.rate / top * _POINTS, _POINTS).astype(int)
    peaks = np.zeros(_POINTS + 1)
    np.maximum.at(peaks, columns, power)
    wave = _from_a_rise(seen.settled, seen.rate / pitch)
    return seen.facts | {
        "wave": wave.round(5).tolist(),
        "spectrum": analysis.decibels(peaks[:-1]).round(1).tolist(),
        "top": top,
    }


def _from_a_rise(tone: Floats, period: float) -> Floats:
    """Three periods, from the steepest rise, so that the picture stands still."""
    start = np.diff(tone[: int(period) + 2]).argmax()
    return np.interp(start + np.linspace(0, 3 * period, 2 * _POINTS), np.arange(len(tone)), tone)


def plane(preset: Preset) -> dict[str, Any]:
    from rbfsynth.inspection.note import inspect
    from rbfsynth.inspection.slope_plane import slope_plane

    found = slope_plane(inspect(preset, 57))
    return {"s1": found.s1.tolist(), "s2": found.s2.tolist(), "regimes": found.regimes.tolist()}


@contextmanager
def _noting_warnings() -> Iterator[list[str]]:
    notes: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        yield notes
    notes += [str(each.message) for each in caught if each.category is RbfsynthWarning]


def learned(sound: InMemory) -> dict[str, Any]:
    from rbfsynth.learning.learn import learn_note
    from rbfsynth.learning.matching import Match

    with _noting_warnings() as notes:
        result = learn_note(sound, None, None, None, None, None, {})
    if isinstance(result, Match):
        found = f"{result.heard.hertz:.1f} Hz, {result.distance:.2f} dB from the original"
    else:
        found = f"a decaying note at {result.studies[0].take.hertz:.1f} Hz"
    summary = f"Learned {sound}: {found}."
    return {"text": text_of(result.preset), "notes": [summary, *notes]}


def rendered(preset: Preset, midi: InMemory) -> tuple[bytes, list[str]]:
    with _noting_warnings() as notes:
        song, wav = read_song(midi), io.BytesIO()
        if song.seconds > 60 * MAX_SONG_MINUTES:
            raise RbfsynthError(
                f"{midi} lasts over {MAX_SONG_MINUTES} minutes. "
                "Save the preset, and use 'rbfsynth render'."
            )
        rendering = Rendering(Assignment.of(preset), song, 48000)
        with wav_writer(wav, 48000) as file:
            for block in rendering.mastered(rendering):
                file.write(block)
    return wav.getvalue(), notes + ["Its drums were skipped."] * bool(rendering.skipped_channels)
