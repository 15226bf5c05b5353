"""Turns a preset into a patch. Never runs in a callback."""

import math
from functools import cached_property, lru_cache, partial
from typing import Any

import numpy as np

from rbfsynth.arrays import Floats
from rbfsynth.engine.colour import sweep, write_body, write_keys
from rbfsynth.engine.key_loops import key_loops, musical_loop
from rbfsynth.engine.realtime.curve import side_needed, tabulate, write_curve
from rbfsynth.engine.realtime.loop_filter import HALF_POWER_WIDTH, relative_width
from rbfsynth.engine.realtime.patch import S2, Patch
from rbfsynth.engine.realtime.records import allocate
from rbfsynth.errors import RbfsynthError
from rbfsynth.loop.bounded_map import BoundedMap
from rbfsynth.loop.equilibrium import equilibrium
from rbfsynth.loop.filter import Filter
from rbfsynth.notes import hertz
from rbfsynth.preset.controllers import NAMED
from rbfsynth.preset.maps import fitted_map, fitted_output
from rbfsynth.preset.parameters import PARAMETERS
from rbfsynth.preset.preset import Preset, document_of
from rbfsynth.preset.schema import OutputSection

_SETTLING_PERIODS = 64


class Voicing:
    """`former` is the voicing that this one replaces, whose grid it keeps if only slopes differ."""

    def __init__(self, preset: Preset, rate: float, former: "Voicing | None" = None) -> None:
        self.preset, self.rate = preset, rate
        document = self._document = document_of(preset)
        self._typed = document.filter.typed()
        self._dc_gain = self._typed.dc_gain if self._typed else 1.0
        low, high = preset.map.domain
        values = self._dc_gain * preset.map(np.linspace(low, high, 257))
        self.rest = (
            equilibrium(preset.map, self._dc_gain, 2 * np.abs(values).max() + high - low) or 0.0
        )
        # From the points, so that moving a slope does not rescale a sounding note, unless the map
        # between them dwarfs them.
        at_points = self._dc_gain * preset.map(document.map.constraints().x)
        extent = max(self.rest - low, high - self.rest)
        sizes = np.abs(at_points - self.rest).max(), np.abs(values - self.rest).max() / 2
        self._scale = float(max(sizes)) or extent
        self.slope = float(preset.map(self.rest, 1))
        trips = 1 if document.kind == "decaying" and self.slope > 0 else 2
        self.loops = key_loops(self._typed, self.slope, rate, trips) if self._typed else None

        self._record = allocate(Patch, 1)
        self.address: int = self._record.ctypes.data
        patch = self._patch = self._record[0]
        patch.values[:] = list(preset.values.values())
        patch.decays, patch.chaotic = document.kind == "decaying", document.kind == "chaotic"
        patch.trips, patch.dc_gain = trips, self._dc_gain
        patch.width_in_periods = HALF_POWER_WIDTH / (document.filter.harmonics or np.inf)
        patch.width_in_seconds = HALF_POWER_WIDTH / (document.filter.cutoff or np.inf)
        self._write_routes(patch.routes)
        self._write_map(extent / self._scale, former)
        self._write_typed_filter(patch.typed)
        self._write_output()
        write_body(patch.body, document.body, rate)
        write_keys(patch, document, rate)
        # Notes can glide between patches of the same build.
        self.build = (
            *(document.kind, document.filter, document.output, document.body),
            *(trips, patch.makes_dc, patch.map.side),
        )

    def _centred(self, fitted: BoundedMap, u: Floats, nu: int) -> Floats:
        """The map in the engine's units, with the filter's gain at 0 Hz moved into it."""
        x = self.rest + u * self._scale
        if nu:
            return self._dc_gain * fitted(x, 1)
        return self._dc_gain * (fitted(x) - fitted(self.rest)) / self._scale

    def _write_routes(self, record: Any) -> None:
        record.length = len(self._document.controls)
        for index, route in enumerate(self._document.controls):
            number = NAMED.get(str(route.controller), route.controller)
            record.controller[index], record.taken[number] = number, True
            record.parameter[index] = list(PARAMETERS).index(route.parameter)
            record.low[index], record.high[index] = route.ends

    def _write_map(self, extent: float, former: "Voicing | None") -> None:
        patch, section = self._patch, self._document.map
        written = partial(self._centred, self.preset.map)
        before = former._document.map if former else None
        if (
            former
            and before
            and (before.fixed_points, before.points) == (section.fixed_points, section.points)
        ):
            side = int(former._patch.map.side)
        else:
            side = side_needed(written, extent)
        rows = tabulate(written, extent, side)
        write_curve(patch.map, rows, extent)
        lopsided = np.abs(rows[:, 0] + rows[::-1, 0]).max() > 1e-6
        # A map with humps can settle on a lopsided wave even if it is odd.
        humped = rows[:, 1].max() * patch.map.density > 0.3
        patch.makes_dc = lopsided or humped or S2 in patch.routes.parameter[: patch.routes.length]
        # A step towards a gentler map: every blend of two maps without humps is without them too.
        for name, step, per_slope in (
            ("s1", self._routed_reach("s1") or max(0.5, -0.5 * section.s1), patch.per_s1),
            ("s2", self._routed_reach("s2"), patch.per_s2),
        ):
            if not step:
                continue
            try:
                moved = fitted_map(section.model_copy(update={name: getattr(section, name) + step}))
            except RbfsynthError:  # `points` pins this slope as well, so it cannot move
                continue
            change = tabulate(partial(self._centred, moved), extent, side) - rows
            per_slope[: rows.size] = change.ravel() / (step * self._dc_gain)

    def _routed_reach(self, name: str) -> float:
        """The furthest that a controller moves a slope. Its table is then exact at that end."""
        written = self.preset.values[name]
        ends = [end for r in self._document.controls if r.parameter == name for end in r.ends]
        return max((end - written for end in ends), key=abs, default=0.0)

    def _write_typed_filter(self, record: Any) -> None:
        if self._typed is None or self.loops is None:
            return
        b, a = self._typed.b / self._dc_gain, self._typed.a
        record.tap_count, record.pole_count = len(b) | 1, len(a) - 1
        record.taps[: record.tap_count] = np.pad(b, (0, record.tap_count - len(b)))[::-1]
        record.feedback[: record.pole_count] = a[1:]
        record.delay[:], record.trip[:] = self.loops.delay, self.loops.trip
        record.resonant[:] = self.loops.resonant
        record.gain[:] = self.loops.gain / self._dc_gain

    def _write_output(self) -> None:
        section = self._document.output
        if section is None:
            return
        write_curve(self._patch.output, *_output_table(section, self.rest, self._scale))
        self._patch.makes_dc = True

    @cached_property
    def sweep(self) -> float:
        """Roughly, the amplitude at the map's input, in the preset's own units."""
        return sweep(self._patch) * self._scale

    def is_resonant(self, key: int) -> bool:
        return self.loops is not None and bool(self.loops.resonant[key])

    def loop_of(self, key: int) -> tuple[Filter, int, float]:
        """The key's filter and delay, in the preset's own units, and the length of one trip."""
        if self._typed is not None and self.loops is not None:
            return self._typed, int(self.loops.delay[key]), float(self.loops.trip[key])
        brightness = 0.5 if self._document.output else self._document.brightness
        width = relative_width(self._patch, hertz(key), brightness)
        return musical_loop(width, hertz(key), self._patch.trips)

    def settled_wave(self, key: int, periods: int) -> Floats:
        """The map's input in float64, once a nearly full sine has had time to settle."""
        from rbfsynth.loop.system import Loop  # slow to import, and most presets never need it

        linear, delay, trip = self.loop_of(key)
        past = np.arange(delay + len(linear.b) + len(linear.a))
        wave = self.rest + 0.7 * self._scale * np.sin(np.pi * past / trip)
        loop, length = Loop(self.preset.map, delay, linear.b, linear.a), round(2 * trip * periods)
        # A piece at a time, as a low key at a high rate has 20,000 samples in a period.
        for _ in range(1 + math.ceil(_SETTLING_PERIODS / periods)):
            wave = loop.simulate(length + len(past), wave[-len(past) :])
        return wave[-length:]


@lru_cache(maxsize=32)
def _output_table(section: OutputSection, rest: float, scale: float) -> tuple[Floats, float]:
    """Its rows and extent, in the engine's units. Moving a slope leaves them as they are."""
    fitted = fitted_output(section)
    if section.harmonics:  # it is flat beyond its ends, and has the right size already
        origin, ends, size = 0.0, (fitted.first, fitted.last), 1.0
    else:
        origin, ends = rest, fitted.domain
        size = float(np.ptp(fitted(np.linspace(*ends, 257)))) / 2

    def centred(u: Floats, nu: int) -> Floats:
        x = origin + u * scale
        return np.asarray((fitted(x, 1) * scale if nu else fitted(x) - fitted(origin)) / size)

    extent = max(abs(end - origin) for end in ends) / scale
    return tabulate(centred, extent, side_needed(centred, extent)), extent
