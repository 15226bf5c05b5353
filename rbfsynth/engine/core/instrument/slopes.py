"""Makes the maps for other values of S1 and S2, as a new fit would, from the patch's family."""

from typing import Any

from rbfsynth.arrays import Floats
from rbfsynth.engine.compiler.addresses import floats_of, samples_of
from rbfsynth.engine.compiler.marks import compiled, inlined
from rbfsynth.engine.compiler.vectors import LANES, load, splat, store
from rbfsynth.engine.core.dsp.curve import Curve, between_knots, retabulate, value_and_slope
from rbfsynth.engine.core.instrument.instrument import Instrument, patch_of
from rbfsynth.engine.core.instrument.parameters import S1, S2
from rbfsynth.engine.core.instrument.patch import MapFamily
from rbfsynth.engine.core.instrument.stored_curve import unpack


@compiled
def routed_reach(patch: Any, parameter: int, value: float) -> float:
    """The furthest that a zone or a controller moves a slope from `value`."""
    reach, routes = patch.zone_reach[parameter], patch.routes
    for route in range(routes.length):
        if routes.parameter[route] == parameter:
            for end in (routes.low[route], routes.high[route]):
                reach = end - value if abs(end - value) > abs(reach) else reach
    return reach


@compiled
def slope_step(patch: Any, parameter: int, value: float) -> float:
    """Velocity and controllers move a voice's map along a line, to the map this far away.

    Without a route the step is towards a gentler map: every blend of two maps without humps is
    without them too.
    """
    reach = routed_reach(patch, parameter, value)
    return max(0.5, -0.5 * value) if reach == 0 and parameter == S1 else reach


@compiled
def move_slopes(instrument: Instrument, source: Curve) -> None:
    """Call with the patch's own maps in place. `source` is scratch space."""
    patch, fitted = patch_of(instrument), instrument.map
    family, s1, s2 = patch.family, instrument.values[S1], instrument.values[S2]
    gain = patch.dc_gain * family.size
    _blend(source, family, s1, s2)
    rest = instrument.rest = _equilibrium(source, gain)
    scale = instrument.scale = _scale(source, floats_of(family.points), gain, rest, patch.scale)
    fitted.density *= scale / (patch.scale + abs(rest - patch.rest) * fitted.density / fitted.side)
    retabulate(fitted, source, rest, scale, gain / scale)
    for parameter in (S1, S2):
        change = instrument.per_s1 if parameter == S1 else instrument.per_s2
        step = slope_step(patch, parameter, instrument.values[parameter])
        change.side, change.density = fitted.side, fitted.density
        _blend(source, family, s1 + step * (parameter == S1), s2 + step * (parameter == S2))
        retabulate(change, source, rest, scale, gain / scale)
        per_unit = 1 / (step * patch.dc_gain) if step else 0.0
        for at in range(0, 4 * (2 * fitted.side + 1), LANES):
            difference = load(change.coefficients, at) - load(fitted.coefficients, at)
            store(change.coefficients, at, difference * per_unit)
    output = instrument.output
    output.density *= scale / patch.scale
    if output.side and rest != patch.rest and not patch.output.powers.count:
        unpack(source, patch.output.curve)  # it is drawn at fixed places, which the rest has left
        retabulate(output, source, (rest - patch.rest) / patch.scale, scale / patch.scale, 1.0)


@compiled
def _blend(curve: Curve, family: MapFamily, s1: float, s2: float) -> None:
    (row, down), (column, across) = (
        between_knots(floats_of(family.s1), s1),
        between_knots(floats_of(family.s2), s2),
    )
    weights, basis, rank = samples_of(family.weights), samples_of(family.basis), family.rank
    curve.side, curve.density, length = family.side, family.density, len(basis) // rank
    for at in range(0, length, LANES):
        store(curve.coefficients, at, splat(0))
    for index in range(rank):
        near = (row * family.s2.count + column) * rank + index
        far = near + family.s2.count * rank
        weight = (1 - down) * (weights[near] + across * (weights[near + rank] - weights[near]))
        weight += down * (weights[far] + across * (weights[far + rank] - weights[far]))
        for at in range(0, length, LANES):
            term = load(basis, index * length + at) * weight
            store(curve.coefficients, at, load(curve.coefficients, at) + term)


@inlined
def _equilibrium(curve: Curve, gain: float) -> float:
    """The x nearest to 0 at which gain · curve(x) = x."""
    extent, at_zero = curve.side / curve.density, gain * value_and_slope(curve, 0.0)[0]
    if abs(at_zero) < 1e-6 * extent:
        return 0.0
    inside, outside = 0.0, 1e-6 * extent
    for _ in range(600):  # outwards, on each side in turn
        if (gain * value_and_slope(curve, outside)[0] - outside) * at_zero <= 0:
            break
        outside *= -1.1
    for _ in range(40):
        middle = (inside + outside) / 2
        if (gain * value_and_slope(curve, middle)[0] - middle) * at_zero <= 0:
            outside = middle
        else:
            inside = middle
    return inside


@inlined
def _scale(curve: Curve, points: Floats, gain: float, rest: float, otherwise: float) -> float:
    """As `patches.build` sets it."""
    scale = 0.0
    for x in points:
        scale = max(scale, abs(gain * value_and_slope(curve, x)[0] - rest))
    for cell in range(2 * curve.side + 1):
        scale = max(scale, abs(gain * curve.coefficients[4 * cell] - rest) / 2)
    return scale if scale else otherwise
