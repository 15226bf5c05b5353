"""A tone in a notebook. Paste this into a cell."""

from IPython.display import Audio

import rbfsynth

audio = rbfsynth.tone("flute", "A4", duration=2)
player = Audio(audio.T, rate=48000, normalize=False)  # it wants (channels, frames), hence .T
player  # noqa: B018 - a cell shows its last value
