"""`learn`: from recordings to a preset."""

import os
from collections.abc import Iterable
from typing import Any, cast

from rbfsynth.errors import RbfsynthError, warn
from rbfsynth.files import PathLike
from rbfsynth.learning.instrument import learn_instrument
from rbfsynth.learning.matching import match
from rbfsynth.learning.sources import gather, is_instrument
from rbfsynth.preset.preset import Preset


def learn(
    sound: PathLike | Iterable[PathLike],
    *,
    pitch: float | str | None = None,
    cycle: bool | None = None,
    start: float | None = None,
    end: float | None = None,
) -> Preset:
    """A preset that sounds like a folder or a list of recorded notes, an SFZ instrument, one note,
    or a single-cycle waveform.

    The options are for one file, and each is guessed if it is left out.
    pitch: in Hz, or a note's name. cycle: whether it is a waveform and not a note.
    start, end: the steady part, in seconds.
    """
    is_list = isinstance(sound, Iterable) and not isinstance(sound, str | bytes | os.PathLike)
    sounds: list[Any] = list(cast(Iterable[Any], sound)) if is_list else [sound]
    if not is_instrument(sounds):
        return match(sounds[0], pitch, cycle, start, end, {}).preset
    refuse_options_of_one_note(pitch=pitch, cycle=cycle, start=start, end=end)
    learned = learn_instrument(sounds, gather(sounds), {})
    if learned.left_out:
        warn(
            "Left out: " + " ".join(f"{name}, as {why}." for name, why in learned.left_out.items())
        )
    return learned.preset


def refuse_options_of_one_note(**options: object) -> None:
    if given := [name for name, value in options.items() if value is not None]:
        raise RbfsynthError(
            f"The option {given[0]} is for one recording. Leave it out to learn from several."
        )
