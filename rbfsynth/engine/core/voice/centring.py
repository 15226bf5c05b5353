"""Takes the mean out of a wave whose period is a whole number of vectors.

Unlike a high-pass, it leaves a steady wave exactly as it is, and has settled after two periods.
"""

from rbfsynth.arrays import Samples
from rbfsynth.engine.compiler.marks import compiled, inlined
from rbfsynth.engine.compiler.records import Record
from rbfsynth.engine.compiler.vectors import LANES, counting_from, load, splat, store, total
from rbfsynth.engine.core.dsp.ramp import Ramp, advance, aim, hold


class Centring(Record):
    period: int
    left: int  # cells of this period
    added: float  # its cells so far
    offset: Ramp


@inlined
def reset_centring(centring: Centring, period: int, offset: float) -> None:
    centring.period, centring.left, centring.added = period, period, 0.0
    hold(centring.offset, offset)


@compiled
def centre(centring: Centring, wave: Samples, count: int) -> None:
    done, offset = 0, centring.offset
    while done < count:
        cells, added = min(centring.left, count - done), splat(0)
        step, start = splat(LANES * offset.step), counting_from(0) * offset.step + offset.value
        for at in range(0, cells, LANES):
            y = load(wave, done + at)
            added += y
            store(wave, done + at, y - start)
            start += step
        advance(offset, cells)
        centring.added += total(added)
        centring.left -= cells
        done += cells
        if centring.left == 0:
            aim(offset, centring.added / centring.period, centring.period, 1.0)
            centring.left, centring.added = centring.period, 0.0
