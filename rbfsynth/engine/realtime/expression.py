"""What the player asks of one note: its key and velocity, through the channel's controls."""

import math
from typing import Annotated

from rbfsynth.arrays import Floats
from rbfsynth.engine.realtime.channel import BEND, MASTER, PER_NOTE, SHIFT, UNMOVED, WOBBLE, Channel
from rbfsynth.engine.realtime.jit import compiled, inlined
from rbfsynth.engine.realtime.patch import (
    BRIGHTNESS,
    GAIN,
    PARAMETER_COUNT,
    REVERB,
    SPREAD,
    Patch,
)
from rbfsynth.engine.realtime.records import Record
from rbfsynth.notes import KEYS
from rbfsynth.preset.controllers import (
    BREATH,
    EXPRESSION,
    MODULATION,
    PAN,
    PRESSURE,
    REVERB_SEND,
    TIMBRE,
    VELOCITY,
    VOLUME,
)

_HEADROOM = 0.2  # one note at full velocity peaks here, which leaves room for chords
_FULL = 1.27  # the force at velocity 127
_SOFTEST_DRIVE = 0.25
HARDEST_DRIVE = _SOFTEST_DRIVE + (1 - _SOFTEST_DRIVE) * _FULL  # by velocity alone
_USUAL_SEND = 40 / 127  # General MIDI's default


class Expression(Record):
    # From the note's own events.
    pitch: float  # a key, with a fraction
    velocity: float  # from 0 to 1, as controllers are
    key_pressure: float
    key_down: bool
    # From the channel, for as long as it speaks for this note.
    bend: float
    breath: float
    pressure: float
    timbre: float
    # What follows from both.
    values: Annotated[Floats, PARAMETER_COUNT]
    force: float  # 1 at velocity 100
    drive: float  # S1's distance past the threshold, over the written one
    shift: float  # semitones
    wobble: float
    left: float
    right: float


@inlined
def key_near(pitch: float) -> int:
    return int(min(max(pitch + 0.5, 0), KEYS - 1))


@inlined
def _unless_routed(patch: Patch, controller: int, value: float) -> float:
    return UNMOVED if patch.routes.taken[controller] else value


@compiled
def express(note: Expression, patch: Patch, channel: Channel) -> None:
    controls, values = channel.controls, note.values
    if note.key_down or not controls[PER_NOTE]:
        note.bend, note.breath, note.timbre = controls[BEND], controls[BREATH], controls[TIMBRE]
        note.pressure = max(controls[PRESSURE], note.key_pressure)
    _follow_routes(note, patch, controls)

    # Breath stands in for velocity. A plucked note is past the player's reach.
    breath = UNMOVED if patch.decays else _unless_routed(patch, BREATH, note.breath)
    pressure = 0.0 if patch.decays else max(_unless_routed(patch, PRESSURE, note.pressure), 0.0)
    note.force = _FULL * (note.velocity if breath == UNMOVED else breath)
    note.drive = _SOFTEST_DRIVE + (1 - _SOFTEST_DRIVE) * note.force + pressure
    if _unless_routed(patch, TIMBRE, note.timbre) != UNMOVED:
        values[BRIGHTNESS] = min(max(values[BRIGHTNESS] + note.timbre - 64 / 127, 0.0), 1.0)
    if _unless_routed(patch, REVERB_SEND, controls[REVERB_SEND]) != UNMOVED:
        values[REVERB] = min(values[REVERB] * controls[REVERB_SEND] / _USUAL_SEND, 1.0)
    note.shift = note.bend + controls[SHIFT]
    note.wobble = 0.0 if patch.routes.taken[MODULATION] else controls[WOBBLE]

    touch = min(0.03, 3 * note.force) + 0.97 * (note.force / _FULL) ** 2
    level = _HEADROOM * touch * (1 + 0.25 * pressure)
    level *= math.exp(values[GAIN] * (math.log(10) / 20))
    level *= controls[MASTER] ** 2  # unmoved, it squares to 1
    if controls[VOLUME] != UNMOVED:
        level *= (_FULL * controls[VOLUME]) ** 2
    if _unless_routed(patch, EXPRESSION, controls[EXPRESSION]) != UNMOVED:
        level *= controls[EXPRESSION] ** 2
    pan = 0.0 if controls[PAN] == UNMOVED else max(127 * controls[PAN] - 64, -63.0) / 63
    pan += (1 - abs(pan)) * values[SPREAD] * min(max((note.pitch - 64) / 40, -1.0), 1.0)
    note.left, note.right = level * math.sqrt(max(1 - pan, 0.0)), level * math.sqrt(1 + pan)


@inlined
def _follow_routes(note: Expression, patch: Patch, controls: Floats) -> None:
    routes = patch.routes
    for parameter in range(PARAMETER_COUNT):
        note.values[parameter] = patch.values[parameter]
    for route in range(routes.length):
        controller = routes.controller[route]
        position = controls[controller]
        if controller == VELOCITY:
            position = note.velocity
        elif controller == PRESSURE:
            position = note.pressure
        elif controller == TIMBRE:
            position = note.timbre
        if position != UNMOVED:
            low, high = routes.low[route], routes.high[route]
            note.values[routes.parameter[route]] = low + position * (high - low)
