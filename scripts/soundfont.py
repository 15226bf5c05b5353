"""Notes from a SoundFont, by way of the `fluidsynth` command."""

import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

import mido
import numpy as np
import soundfile

from rbfsynth.arrays import Floats

FLUID_R3 = "/usr/share/sounds/sf2/FluidR3_GM.sf2"
RATE, _HELD, _SLOT = 44100, 2, 5  # seconds


def notes(program: int, played: Sequence[tuple[int, int]], font: str = FLUID_R3) -> list[Floats]:
    """Each key and velocity, held for two seconds, dry and in mono."""
    track = mido.MidiTrack([mido.Message("program_change", program=program)])
    for key, velocity in played:
        track.append(mido.Message("note_on", note=key, velocity=velocity))
        track.append(mido.Message("note_off", note=key, time=960 * _HELD))
        track.append(mido.Message("control_change", control=120, time=960 * (_SLOT - _HELD)))
    with tempfile.TemporaryDirectory() as folder:
        song, sound = Path(folder, "notes.mid"), Path(folder, "notes.wav")
        mido.MidiFile(tracks=[track]).save(song)
        options = ["-ni", "-R", "0", "-C", "0", "-O", "float", "-r", str(RATE), "-F", str(sound)]
        subprocess.run(["fluidsynth", *options, font, str(song)], check=True, capture_output=True)
        audio = soundfile.read(sound)[0].mean(axis=1)
    return list(np.reshape(audio[: len(played) * _SLOT * RATE], (len(played), -1))[:, : 3 * RATE])
