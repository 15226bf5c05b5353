"""Writes a preset's filter into its patch."""

import numpy as np

from rbfsynth.engine.core.voice.filters import FILTERS
from rbfsynth.engine.core.voice.filters.gaussian import HALF_POWER_WIDTH
from rbfsynth.engine.core.voice.filters.typed import LOWEST_OMEGA, OMEGAS
from rbfsynth.engine.patches.patch_data import PatchWriter
from rbfsynth.loop.filter import Filter
from rbfsynth.preset.sections import FilterSection


def write_filter(writer: PatchWriter, section: FilterSection) -> None:
    patch, typed = writer.record, section.typed()
    if typed is None:
        patch.filter, patch.dc_gain, patch.whole_period = FILTERS.number("gaussian"), 1.0, True
        design = patch.filter_design.gaussian
        design.width_in_periods = HALF_POWER_WIDTH / (section.harmonics or np.inf)
        design.width_in_seconds = HALF_POWER_WIDTH / (section.cutoff or np.inf)
    else:
        patch.filter, patch.dc_gain = FILTERS.number("typed"), typed.dc_gain
        _write_typed(writer, typed)


def _write_typed(writer: PatchWriter, typed: Filter) -> None:
    omega = np.geomspace(LOWEST_OMEGA, np.pi, OMEGAS)
    response = typed.response(omega) / typed.dc_gain
    turns = np.array([[2 * np.pi], [np.pi]]) + np.unwrap(np.angle(response))
    taps = np.pad(typed.b / typed.dc_gain, (0, 1 - len(typed.b) % 2))[::-1]
    writer.table("filter_design.typed.taps", taps, np.float32)
    for name, values in {
        "feedback": typed.a[1:],
        "delays": np.minimum.accumulate(turns / omega, axis=1),  # past a rise are higher modes
        "gains": np.abs(response),
        "best_gains": np.maximum.accumulate(np.abs(response)[::-1])[::-1],
    }.items():
        writer.table(f"filter_design.typed.{name}", values)
