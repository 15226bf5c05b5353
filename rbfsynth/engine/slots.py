"""Keeps the patches in an engine's slots, and its routing, in step with an assignment."""

import logging
import math
import time
from collections import deque
from collections.abc import Callable, Iterable
from typing import NamedTuple

from numpy.typing import ArrayLike

from rbfsynth.engine.assignment import Assignment, Source
from rbfsynth.engine.compiler.records import allocate
from rbfsynth.engine.core import api
from rbfsynth.engine.core.midi.channel import CHANNELS, PROGRAMS
from rbfsynth.engine.core.state import NO_SLOT, SLOTS, Routing
from rbfsynth.engine.gliding import can_glide
from rbfsynth.engine.instance import Call
from rbfsynth.engine.patches.build import build_patch, cached_patch, have_one_fit, with_parameters
from rbfsynth.engine.patches.patch_data import PatchData
from rbfsynth.engine.tuning import pitches_of
from rbfsynth.preset.preset import Preset, document_of, traits_of

_PATIENCE = 3.0  # seconds


class Fitted(NamedTuple):
    preset: Preset
    patch: PatchData
    is_sketch: bool = False  # quickly made, to be heard until the real one is ready


class Slots:
    """`make` makes the first calls. `programs` are the program changes that may come."""

    def __init__(
        self,
        assignment: Assignment,
        make: Callable[[Call], object],
        tuning: ArrayLike | None = None,
        programs: Iterable[int] = range(PROGRAMS),
        movable: bool = False,
    ) -> None:
        self.assignment, self._pitches = assignment, pitches_of(tuning)
        self.loaded: dict[int, Fitted] = {}
        self._slot_of: dict[Source, int] = {}
        self._free = deque(range(SLOTS))  # oldest first, so that releases have time to end
        sources, patience = list(assignment.sources(programs)), time.monotonic() + _PATIENCE
        for source in sources:
            preset = assignment.preset_for(source)
            fitted = Fitted(preset, cached_patch(preset, movable))
            make(self._load(source, self._free.popleft(), fitted))
            if time.monotonic() > patience and 1 < len(self.loaded) < len(sources):
                logging.getLogger(__name__).info("Fitting the presets, once...")
                patience = math.inf
        make(self._route(False))

    def fitted(self, source: Source) -> Fitted:
        return self.loaded[self._slot_of[source]]

    def chosen(self) -> list[Fitted]:
        """Those that the user named."""
        return [self.fitted(source) for source, preset in self.assignment.chosen.items() if preset]

    def prepare(
        self, assignment: Assignment, sketched_key: int | None = None
    ) -> dict[Source, Fitted]:
        """The slow half of a change of presets. It alters nothing, so an error does no harm.

        With `sketched_key`, what needs a new fit is only sketched, for that key.
        """
        changed = {}
        for source in list(self._slot_of):
            old, preset = self.fitted(source), assignment.preset_for(source)
            if preset != old.preset:
                changed[source] = _refitted(old, preset, sketched_key)
        return changed

    def adopt(
        self, assignment: Assignment, changed: dict[Source, Fitted], forget_programs: bool = False
    ) -> list[Call]:
        """The calls by which sounding notes move smoothly to the new presets."""
        self.assignment, calls = assignment, []
        for source, new in changed.items():
            slot, old = self._slot_of[source], self.fitted(source)
            if _can_replace(old, new):
                calls.append(self._load(source, slot, new))
                continue
            calls.append(self._load(source, self._free.popleft(), new))
            self._free.append(slot)
            if not traits_of(old.preset).decays:
                calls.append(Call(api.hand_over, (slot, self._slot_of[source])))
        return [*calls, self._route(forget_programs)]

    def _load(self, source: Source, slot: int, fitted: Fitted) -> Call:
        uses = fitted, self.loaded.get(slot)  # the engine reads the old patch until then
        self.loaded[slot], self._slot_of[source] = fitted, slot
        return Call(api.load, (slot, fitted.patch.address), uses)

    def _route(self, forget_programs: bool) -> Call:
        records, assignment = allocate(Routing, 1), self.assignment
        routing, programs = records[0], [*range(PROGRAMS), None]
        main = assignment.chosen[None]
        routing.pitches[:] = self._pitches
        routing.skips_drums = assignment.skips_drums and not (main and traits_of(main).is_kit)
        for channel in sorted(assignment.chosen, key=lambda channel: channel is not None):
            sources = (assignment.source_of(channel, program) for program in programs)
            rows = slice(CHANNELS) if channel is None else channel
            routing.slots[rows] = [self._slot_of.get(source, NO_SLOT) for source in sources]
            routing.trims[rows] = [assignment.trim_of(channel, program) for program in programs]
            kit = assignment.kit_of(channel)
            routing.kits[rows] = self._slot_of.get(kit, NO_SLOT) if kit else NO_SLOT
            routing.is_fixed[rows] = channel is not None
        return Call(api.route, (records.ctypes.data, forget_programs), records)


def _refitted(old: Fitted, preset: Preset, sketched_key: int | None) -> Fitted:
    if have_one_fit(preset, old.preset):
        return Fitted(preset, with_parameters(bytes(old.patch), preset), old.is_sketch)
    # On the same grid, a note can glide from one map to the other.
    glides = can_glide(document_of(old.preset), document_of(preset))
    side = int(old.patch.record.map.side) if glides else None
    is_sketch = sketched_key is not None
    patch = build_patch(preset, side=side, only_key=sketched_key, is_sketch=is_sketch)
    return Fitted(preset, patch, is_sketch)


def _can_replace(old: Fitted, new: Fitted) -> bool:
    """In the same slot, under its sounding notes."""
    records = old.patch.record, new.patch.record
    tables = {(int(each.strikes.numbers["count"]), int(each.map.side)) for each in records}
    return len(tables) == 1 and can_glide(document_of(old.preset), document_of(new.preset))
