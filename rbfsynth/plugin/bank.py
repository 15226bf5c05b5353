"""Writes all that differs from one export to the next as plain data, which `shell/bank.h` reads.

So no name that a user gave ever becomes part of a program or a command.
"""

from collections.abc import Iterator
from importlib.metadata import version
from typing import Annotated, Any

import numpy as np

from rbfsynth.arrays import Bytes, Floats, Integers
from rbfsynth.engine.compiler.records import CACHE_LINE, Record, allocate, size_of
from rbfsynth.engine.core.instrument.parameters import PARAMETER_COUNT, RELEASE
from rbfsynth.engine.core.midi.channel import PROGRAMS
from rbfsynth.engine.core.mix.reverb import LONGEST_TAIL
from rbfsynth.engine.core.state import NO_SLOT, Routing
from rbfsynth.engine.core.voice.dampers import UNDAMPED_SECONDS
from rbfsynth.engine.notices import refuse_silence
from rbfsynth.engine.patches.build import cached_patch
from rbfsynth.engine.patches.family import pinned_slopes
from rbfsynth.engine.patches.patch_data import PatchData, packed
from rbfsynth.engine.slots import Fitted
from rbfsynth.engine.synth import USUAL_VOICES
from rbfsynth.notes import KEYS
from rbfsynth.plugin.programs import Contents
from rbfsynth.preset.parameters import PARAMETERS
from rbfsynth.preset.preset import Preset, document_of

_MARK = b"rbfsynth plug-in"
_NAME_SIZE = 128
_USUAL_RATE = 48000


class ParameterRecord(Record):
    key: Annotated[Bytes, 32]
    name: Annotated[Bytes, 32]
    unit: Annotated[Bytes, 16]
    minimum: float
    maximum: float


class PresetRecord(Record):
    name: Annotated[Bytes, _NAME_SIZE]
    patch_at: int
    ring: float
    values: Annotated[Floats, PARAMETER_COUNT]
    is_fixed: Annotated[Integers, PARAMETER_COUNT]


class ProgramRecord(Record):
    name: Annotated[Bytes, _NAME_SIZE]
    preset: int
    trim: float


class Bank(Record):
    mark: Annotated[Bytes, 16]
    id: Annotated[Bytes, 16]
    target: Annotated[Bytes, 32]
    text_id: Annotated[Bytes, 64]
    name: Annotated[Bytes, 64]
    version: Annotated[Bytes, 32]
    mpe: Annotated[Bytes, 2, 15]
    polyphony: int
    release: int
    reverb_tail: float
    preset_count: int
    program_count: int
    parameters_at: int
    presets_at: int
    programs_at: int
    routing_at: int


def signature_of(contents: Contents) -> bytes:
    """How the bank starts, by which a later export knows this one. Its target follows."""
    return _MARK + contents.id.bytes


def bank_of(contents: Contents, target: str) -> bytes:
    banks, presets = allocate(Bank, 1), allocate(PresetRecord, len(contents.presets))
    bank, data = banks[0], bytearray(size_of(Bank))

    def added(part: bytes) -> int:
        data.extend(bytes(-len(data) % CACHE_LINE) + part)
        return len(data) - len(part)

    patches, starts = packed(list(_patches(contents)))
    presets.patch_at = added(patches) + np.array(starts)
    for record, (name, preset) in zip(presets, contents.presets.items(), strict=True):
        pinned = pinned_slopes(document_of(preset).map)
        _write(record, name=name)
        record.values[:], record.ring = list(preset.values.values()), _ring(preset)
        record.is_fixed[:] = [parameter in pinned for parameter in PARAMETERS]
    programs = _programs(contents)
    bank.presets_at, bank.preset_count = added(presets.tobytes()), len(presets)
    bank.programs_at, bank.program_count = added(programs.tobytes()), len(programs)
    bank.parameters_at = added(_parameters().tobytes())
    bank.routing_at = added(_routing(contents, programs).tobytes())
    bank.polyphony, bank.release, bank.reverb_tail = USUAL_VOICES, RELEASE, LONGEST_TAIL
    bank.mpe[:] = [_mpe_zone(0), _mpe_zone(15)]
    _write(bank, text_id=f"rbfsynth.{contents.id}", name=contents.name, version=version("rbfsynth"))
    head = signature_of(contents) + target.encode()
    data[: size_of(Bank)] = head + banks.tobytes()[len(head) :]
    return bytes(data)


def _patches(contents: Contents) -> Iterator[PatchData]:
    for preset in contents.presets.values():
        patch = cached_patch(preset, movable=True)
        refuse_silence(Fitted(preset, patch), _USUAL_RATE)
        yield patch


def _ring(preset: Preset) -> float:
    document = document_of(preset)
    routed = [max(route.ends) for route in document.controls if route.parameter == "release"]
    return max([*routed, UNDAMPED_SECONDS if document.strikes else 0.0])


def _programs(contents: Contents) -> Any:
    records, slots = allocate(ProgramRecord, len(contents.programs)), list(contents.presets)
    for record, program in zip(records, contents.programs, strict=True):
        _write(record, name=program.name)
        record.preset, record.trim = slots.index(program.preset), program.trim
    return records


def _parameters() -> Any:
    records = allocate(ParameterRecord, PARAMETER_COUNT)
    for record, each in zip(records, PARAMETERS.values(), strict=True):
        _write(record, key=each.name, name=each.name.replace("_", " ").capitalize(), unit=each.unit)
        record.minimum, record.maximum = each.minimum, each.maximum
    return records


def _routing(contents: Contents, programs: Any) -> Any:
    """Program changes past the end of the list go round it."""
    routings, picked = allocate(Routing, 1), programs[np.arange(PROGRAMS) % len(programs)]
    routing = routings[0]
    routing.slots[:, :PROGRAMS], routing.trims[:, :PROGRAMS] = picked.preset, picked.trim
    routing.kits[:] = list(contents.presets).index(contents.kit) if contents.kit else NO_SLOT
    routing.pitches[:] = range(KEYS)
    return routings


def _mpe_zone(members: int) -> list[int]:
    """Registered parameter 6 on the first channel, and then no parameter."""
    changes = (101, 0), (100, 6), (6, members), (101, 127), (100, 127)
    return [byte for change in changes for byte in (0xB0, *change)]


def _write(record: Any, **texts: str) -> None:
    for field, text in texts.items():
        encoded = text.encode()[: len(record[field]) - 1]
        record[field][: len(encoded)] = list(encoded)
