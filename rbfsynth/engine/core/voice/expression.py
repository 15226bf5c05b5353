"""Works out what a note should do from its key and velocity, through its channel's controls."""

import math

from rbfsynth.engine.compiler.marks import compiled, inlined
from rbfsynth.engine.core.instrument.instrument import Instrument, patch_of
from rbfsynth.engine.core.instrument.parameters import (
    BRIGHTNESS,
    GAIN,
    PARAMETER_COUNT,
    REVERB,
    SPREAD,
)
from rbfsynth.engine.core.instrument.patch import Routes
from rbfsynth.engine.core.midi.channel import NO_CHANNEL, Channel
from rbfsynth.engine.core.voice import exciters
from rbfsynth.engine.core.voice.note import FULL_FORCE, UNMOVED, Note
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
_USUAL_SEND = 40 / 127  # General MIDI's default
_MIDDLE = 64 / 127
_SUDDEN_DRIVE, _SUDDEN_LEVEL, _SUDDEN_BEND = 0.05, 0.3, 0.3  # the last is in semitones


@inlined
def _unless_routed(routes: Routes, controller: int, value: float) -> float:
    return UNMOVED if routes.taken[controller] else value


@inlined
def _combined(own: float, zone: float, neutral: float) -> float:
    """An MPE manager's controller is an offset to its members'."""
    if own == UNMOVED or zone == UNMOVED:
        return max(own, zone)
    return min(max(own + zone - neutral, 0.0), 1.0)


@compiled
def express(
    note: Note, instrument: Instrument, channel: Channel, key_down: bool
) -> tuple[float, float]:
    """Returns how much has changed: of what the loop depends on, and of the rest. 1 is sudden."""
    patch, controls, values = patch_of(instrument), channel.controls, note.values
    routes, before = patch.routes, (note.drive, note.shift + note.modulation, note.left, note.right)
    if key_down or channel.manager == NO_CHANNEL:  # a member passes on to the next note
        note.bend, note.timbre = channel.bend, controls[TIMBRE]
        note.breath = controls[BREATH] if note.hears_breath else UNMOVED
        note.pressure = max(controls[PRESSURE], note.key_pressure)
    pressure = _combined(note.pressure, channel.zone_pressure, 0.0)
    timbre = _combined(note.timbre, channel.zone_timbre, _MIDDLE)

    for parameter in range(PARAMETER_COUNT):
        note.last_values[parameter], values[parameter] = (
            values[parameter],
            instrument.values[parameter],
        )
    for route in range(routes.length):
        controller = routes.controller[route]
        position = controls[controller]
        if controller == VELOCITY:
            position = note.velocity
        elif controller == PRESSURE:
            position = pressure
        elif controller == TIMBRE:
            position = timbre
        if position != UNMOVED:
            low, high = routes.low[route], routes.high[route]
            values[routes.parameter[route]] = low + position * (high - low)

    breath = _unless_routed(routes, BREATH, note.breath)
    pressure = max(_unless_routed(routes, PRESSURE, pressure), 0.0)
    pressure = exciters.respond(patch.exciter, note, breath, pressure)
    if _unless_routed(routes, TIMBRE, timbre) != UNMOVED:
        values[BRIGHTNESS] = min(max(values[BRIGHTNESS] + timbre - _MIDDLE, 0.0), 1.0)
    if _unless_routed(routes, REVERB_SEND, controls[REVERB_SEND]) != UNMOVED:
        values[REVERB] = min(values[REVERB] * controls[REVERB_SEND] / _USUAL_SEND, 1.0)
    note.shift = note.bend + note.detune + (0.0 if patch.strikes.is_kit else channel.shift)
    note.modulation = 0.0 if routes.taken[MODULATION] else channel.modulation

    touch = min(0.03, 3 * note.force) + 0.97 * (note.force / FULL_FORCE) ** 2
    level = _HEADROOM * touch * (1 + 0.25 * pressure) * channel.master_volume**2
    level *= math.exp(values[GAIN] * (math.log(10) / 20)) if values[GAIN] else 1.0
    if controls[VOLUME] != UNMOVED:
        level *= (FULL_FORCE * controls[VOLUME]) ** 2
    if _unless_routed(routes, EXPRESSION, controls[EXPRESSION]) != UNMOVED:
        level *= controls[EXPRESSION] ** 2
    pan = 0.0 if controls[PAN] == UNMOVED else max(127 * controls[PAN] - 64, -63.0) / 63
    pan = min(max(pan + channel.master_pan, -1.0), 1.0)
    pan += (1 - abs(pan)) * values[SPREAD] * min(max((note.pitch - 64) / 40, -1.0), 1.0)
    pan += (1 - abs(pan)) * note.seat
    level *= note.trim / math.sqrt(patch.section.players)
    note.left, note.right = level * math.sqrt(max(1 - pan, 0.0)), level * math.sqrt(1 + pan)

    # Only breath may move the loop in gentle steps: it never rests, and its own noise hides them.
    of_loop = abs(note.drive - before[0]) / (_SUDDEN_DRIVE if breath != UNMOVED else 1e-9)
    for parameter in range(PARAMETER_COUNT):
        of_loop += values[parameter] != note.last_values[parameter]
    louder = (abs(note.left - before[2]) + abs(note.right - before[3])) / (level + 1e-6)
    bent = abs(note.shift + note.modulation - before[1])
    return of_loop, louder / _SUDDEN_LEVEL + bent / _SUDDEN_BEND
