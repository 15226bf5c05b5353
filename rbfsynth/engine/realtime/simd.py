"""Several float32 lanes as one value in compiled code, and their arithmetic.

LLVM lowers these to whatever vectors the processor has. Writing them out, instead of hoping for
auto-vectorisation, keeps short loops free of alias checks and scalar remainders.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import config, types
from numba.core import cgutils
from numba.core.codegen import get_host_cpu_features
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import intrinsic, lower_builtin, models, register_model

LANES = 8
WIDEST = 16  # buffers have this much to spare
_FEATURES = get_host_cpu_features() if config.CPU_FEATURES is None else config.CPU_FEATURES
WIDE = WIDEST if "+avx512f" in _FEATURES else LANES  # for loops with no feedback
Lanes = Any  # supports +, - and *, with as many other lanes or with a number

FLOAT, INT = ir.FloatType(), ir.IntType(32)


class LanesType(types.Type):
    def __init__(self, width: int) -> None:
        self.width = width
        super().__init__(name=f"Lanes{width}")


@register_model(LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, ir.VectorType(FLOAT, numba_type.width))


def shuffle(builder: Any, a: Any, b: Any, picks: list[int]) -> Any:
    return builder.shuffle_vector(a, b, ir.Constant(ir.VectorType(INT, len(picks)), picks))


def _lanes_among(operands: Any) -> LanesType | None:
    kinds = {kind for kind in operands if isinstance(kind, LanesType)}
    return kinds.pop() if len(kinds) == 1 else None


def _elementwise(build: Callable[..., Any], *operands: Any, lanes: Any = None) -> Any:
    """Types and builds an operation. Each plain number is first copied into every lane."""
    lanes = lanes or _lanes_among(operands)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vectors = []
        for value, kind in zip(arguments, signature.args, strict=True):
            if kind != lanes:
                number = context.cast(builder, value, kind, types.float32)
                first = builder.insert_element(context.get_value_type(lanes)(None), number, INT(0))
                value = shuffle(builder, first, first, [0] * lanes.width)
            vectors.append(value)
        return build(builder, *vectors)

    return lanes(*map(types.unliteral, operands)), generate


def _define_operator(symbols: list[Callable[..., Any]], instruction: str) -> None:
    def build(builder: Any, a: Any, b: Any) -> Any:
        return getattr(builder, instruction)(a, b, flags=["contract"])

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _elementwise(build, *signature.args)[1](context, builder, signature, arguments)

    for symbol in symbols:

        @infer_global(symbol)
        class _Typing(AbstractTemplate):
            def generic(self, arguments: Any, keywords: Any) -> Any:
                lanes = _lanes_among(arguments)
                return lanes and lanes(*arguments)

        for pair in ((LanesType, LanesType), (LanesType, types.Number), (types.Number, LanesType)):
            lower_builtin(symbol, *pair)(generate)


_define_operator([operator.add, operator.iadd], "fadd")
_define_operator([operator.sub, operator.isub], "fsub")
_define_operator([operator.mul, operator.imul], "fmul")


def _steps(vector: Any) -> Any:
    return vector.type([float(lane) for lane in range(vector.type.count)])


def _makers(width: int) -> tuple[Any, Any]:
    def splat(context: Any, number: Any) -> Any:
        return _elementwise(lambda builder, value: value, number, lanes=LanesType(width))

    def counting_from(context: Any, start: Any) -> Any:
        """start, start + 1, start + 2..."""
        return _elementwise(
            lambda builder, value: builder.fadd(value, _steps(value)), start, lanes=LanesType(width)
        )

    return intrinsic(splat), intrinsic(counting_from)


splat, counting_from = _makers(LANES)
wide_splat, wide_counting_from = _makers(WIDE)


@intrinsic
def keep_first(context: Any, lanes: Any, count: Any) -> Any:
    """Zero in every lane from `count` on."""

    def build(builder: Any, value: Any, limit: Any) -> Any:
        wanted = builder.fcmp_ordered("<", _steps(value), limit)
        return builder.select(wanted, value, value.type(None))

    return _elementwise(build, lanes, count)


def _call(builder: Any, name: str, *values: Any) -> Any:
    kind = ir.FunctionType(values[0].type, [value.type for value in values])
    return builder.call(
        cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}"), values
    )


@intrinsic
def floor(context: Any, lanes: Any) -> Any:
    return _elementwise(
        lambda builder, value: _call(builder, f"floor.v{lanes.width}f32", value), lanes
    )


@intrinsic
def clamp(context: Any, lanes: Any, low: Any, high: Any) -> Any:
    """NaN becomes `low`, so a clamped index is always safe."""

    def build(builder: Any, value: Any, low: Any, high: Any) -> Any:
        value = builder.select(builder.fcmp_ordered(">", value, low), value, low)
        return builder.select(builder.fcmp_ordered("<", value, high), value, high)

    return _elementwise(build, lanes, low, high)


@intrinsic
def total(context: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        value, distance = arguments[0], lanes.width
        while distance := distance // 2:
            picks = [lane ^ distance for lane in range(lanes.width)]
            value = builder.fadd(value, shuffle(builder, value, value, picks))
        return builder.extract_element(value, INT(0))

    return types.float32(lanes), generate


@intrinsic
def pick(context: Any, lanes: Any, places: Any) -> Any:
    """lanes[places]."""

    def build(builder: Any, value: Any, where: Any) -> Any:
        indices = builder.fptosi(where, ir.VectorType(INT, lanes.width))
        if "+avx2" in _FEATURES:
            name = "avx2.permps" if lanes.width == LANES else "avx512.permvar.sf.512"
            return _call(builder, f"x86.{name}", value, indices)
        picked = value.type(None)
        for lane in map(INT, range(lanes.width)):
            element = builder.extract_element(value, builder.extract_element(indices, lane))
            picked = builder.insert_element(picked, element, lane)
        return picked

    return _elementwise(build, lanes, places)
