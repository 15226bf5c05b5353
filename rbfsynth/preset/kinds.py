"""What each kind of preset does. Nothing else compares a kind's name."""

from typing import NamedTuple


class Kind(NamedTuple):
    exciter: str  # a file in `engine/core/voice/exciters`; a preset with strikes uses `strike`
    decays: bool  # a held note dies away
    steady: bool  # a held note should settle on one repeating wave
    is_kit: bool = False  # each key is a drum of its own


KINDS = {
    "sustained": Kind("growth", decays=False, steady=True),
    "decaying": Kind("pluck", decays=True, steady=False),
    "chaotic": Kind("growth", decays=False, steady=False),
    "kit": Kind("strike", decays=True, steady=False, is_kit=True),
}
