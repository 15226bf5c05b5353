"""What each kind of preset does. Nothing else compares a kind's name."""

from typing import NamedTuple


class Kind(NamedTuple):
    exciter: str  # a file in `engine/core/voice/exciters`
    decays: bool  # a held note dies away
    steady: bool  # a held note should settle on one repeating wave


KINDS = {
    "sustained": Kind("growth", decays=False, steady=True),
    "decaying": Kind("pluck", decays=True, steady=False),
    "chaotic": Kind("growth", decays=False, steady=False),
}
