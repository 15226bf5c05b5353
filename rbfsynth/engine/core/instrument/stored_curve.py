"""A curve as a patch holds it, in no more room than it needs."""

from rbfsynth.engine.compiler.addresses import Table, samples_of
from rbfsynth.engine.compiler.marks import compiled
from rbfsynth.engine.compiler.records import Record
from rbfsynth.engine.core.dsp.curve import Curve


class StoredCurve(Record):
    side: int
    density: float
    coefficients: Table


@compiled
def unpack(curve: Curve, stored: StoredCurve) -> None:
    curve.side, curve.density = stored.side, stored.density
    coefficients = samples_of(stored.coefficients)
    for at in range(len(coefficients)):
        curve.coefficients[at] = coefficients[at]
