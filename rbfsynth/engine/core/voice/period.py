"""Measures the period of a loop whose filter is typed.

Such a filter's phase is not linear, so the wave's edges travel at a speed of their own, which
changes with the map and with how hard the note is played. The clock follows what is measured.
"""

from rbfsynth.arrays import Samples
from rbfsynth.engine.compiler.marks import compiled, inlined
from rbfsynth.engine.compiler.records import Record

_TRUSTED = 0.15  # a cycle this far from the linear prediction is a ripple or a slip


class Period(Record):
    cells: float  # the estimate
    rough: float  # after the first of two smoothing stages
    predicted: float
    memory: float  # cycles averaged once the note has settled
    cycles: int
    since_crossing: float
    last: float


@inlined
def expect_period(period: Period, cells: float, memory: float) -> None:
    period.cells = period.rough = period.predicted = cells
    period.memory, period.cycles, period.since_crossing, period.last = memory, 0, -1.0, 0.0


@compiled
def measure_period(period: Period, wave: Samples, count: int) -> None:
    last, since = period.last, period.since_crossing
    for cell in range(count):
        now = 1.0 * wave[cell]
        since += 1
        if last < 0 <= now and since > (1 - _TRUSTED) * period.predicted:
            overshoot = now / (now - last)
            if since < (1 + _TRUSTED) * period.predicted + 1:
                period.cycles += 1
                share = 1 / min(1 + period.cycles / 8, period.memory)
                period.rough += share * (since - overshoot - period.rough)
                period.cells += share * (period.rough - period.cells)
            since = overshoot
        last = now
    period.last, period.since_crossing = last, since
