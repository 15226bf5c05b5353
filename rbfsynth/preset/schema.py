"""What a preset may hold."""

from contextlib import suppress
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    WithJsonSchema,
    field_validator,
    model_validator,
)

from rbfsynth.arrays import Floats
from rbfsynth.loop.filter import Filter
from rbfsynth.preset.controllers import LAST_NUMBERED, NAMED, number_or_name
from rbfsynth.preset.kinds import KINDS
from rbfsynth.preset.limits import (
    MAX_HARMONICS,
    MAX_MAP_POINTS,
    MAX_POLES,
    MAX_RESONANCES,
    MAX_ROUTES,
    MAX_TAPS,
)
from rbfsynth.preset.parameters import PARAMETERS, parameter_named, plain_number
from rbfsynth.rbf.constraints import Constraints

FORMAT = 1
RISING_POINTS = ((-1.0, -1.0), (0.0, 0.0), (1.0, 1.0))
_ROW_LENGTH = 6

Number = Annotated[float, Field(ge=-1e12, le=1e12), BeforeValidator(plain_number)]
Row = Annotated[tuple[Number | None, ...], Field(min_length=2, max_length=_ROW_LENGTH)]


def _listed(value: object) -> object:
    return value if isinstance(value, list | tuple) else [value]


Coefficients = Annotated[tuple[Number, ...], BeforeValidator(_listed)]


def _word(text: object) -> Any:
    return text.strip().lower() if isinstance(text, str) else text


def _parameter(name: str) -> Any:
    declared = PARAMETERS[name]
    return Field(
        float(declared.default),
        ge=declared.minimum,
        le=declared.maximum,
        description=declared.help + (f" ({declared.unit})" if declared.unit else ""),
    )


Text = Annotated[str, BeforeValidator(lambda text: "" if text is None else text)]
Setting = Annotated[float, BeforeValidator(plain_number)]
Level = Annotated[float, Field(ge=-120, le=60), BeforeValidator(plain_number)]
Controller = Annotated[
    int | str,
    BeforeValidator(number_or_name),
    WithJsonSchema(
        {
            "anyOf": [
                {"enum": list(NAMED)},
                {"type": "string", "pattern": "^[cC][cC] ?#?[0-9]+$"},
                {"type": "integer", "minimum": 0, "maximum": LAST_NUMBERED},
            ]
        }
    ),
]
ParameterName = Annotated[
    str,
    BeforeValidator(lambda name: parameter_named(name).name),
    WithJsonSchema({"enum": list(PARAMETERS)}),
]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)


def table_of(rows: list[tuple[float | None, ...]]) -> Floats:
    """Rows of x, value, slope... as columns, with NaN where a row is silent."""
    padded = [row + (None,) * (_ROW_LENGTH - len(row)) for row in rows]
    return np.array(padded, dtype=float).T


def _one_value_each(rows: tuple[tuple[float | None, ...], ...]) -> object:
    if any(row[0] is None for row in rows):
        raise ValueError("One of the points has no x. Start each row with its x.")
    if rows:
        table = table_of(list(rows))
        Constraints.gather(table[0], list(table[1:]))
    return rows


class MapSection(Section):
    """The nonlinear map in the loop."""

    fixed_points: tuple[tuple[Number, Number], ...] = Field(
        default=((-1.0, 1.0), (0.0, 0.0), (1.0, -1.0)),
        min_length=2,
        max_length=MAX_MAP_POINTS,
        description="[x, f(x)] pairs. s2 applies at the lowest and the highest x",
    )
    s1: Setting = _parameter("s1")
    s2: Setting = _parameter("s2")
    points: tuple[Row, ...] = Field(
        default=(),
        max_length=MAX_MAP_POINTS,
        description="More points, each [x, f(x), slope, 2nd derivative...]. null leaves one free",
    )

    def constraints(self) -> Constraints:
        x = [point[0] for point in self.fixed_points]
        slopes = [(end, None, self.s2) for end in (min(x), max(x)) if end != 0]
        table = table_of([*self.fixed_points, *self.points, (0.0, None, self.s1), *slopes])
        return Constraints.gather(table[0], list(table[1:]))

    _check_rows = field_validator("fixed_points", "points")(_one_value_each)

    @model_validator(mode="after")
    def _is_a_function(self) -> Self:
        if self.constraints().radius < 1e-12 or len({x for x, _ in self.fixed_points}) < 2:
            raise ValueError("The fixed points all have the same x. Give at least two apart.")
        return self


class FilterSection(Section):
    """The low-pass filter in the loop: either b and a, or cutoff and harmonics."""

    b: Coefficients | None = Field(
        default=None, max_length=MAX_TAPS, description="Numerator, as in scipy.signal.lfilter"
    )
    a: Coefficients | None = Field(
        default=None,
        max_length=MAX_POLES + 1,
        description="Denominator, as in scipy.signal.lfilter",
    )
    cutoff: Setting | None = Field(
        default=None,
        ge=20,
        le=20000,
        description="Half-power frequency that is the same on all keys (Hz)",
    )
    harmonics: Setting | None = Field(
        default=None,
        ge=1,
        le=200,
        description="Half-power frequency as a multiple of the note's own",
    )

    def typed(self) -> Filter | None:
        return None if self.b is None else Filter.of(self.b, 1.0 if self.a is None else self.a)

    @model_validator(mode="after")
    def _is_a_stable_low_pass(self) -> Self:
        musical = self.cutoff is not None or self.harmonics is not None
        if musical and (self.b is not None or self.a is not None):
            raise ValueError("Give either b and a, or cutoff and harmonics, not both kinds.")
        typed = self.typed()
        if typed is None:
            if not musical:
                raise ValueError("Give b (a is optional), or else cutoff or harmonics.")
        elif typed.pole_radius >= 1 - 1e-9:
            raise ValueError(
                f"The filter is unstable: a has a pole at radius {typed.pole_radius:.4g}. "
                "Change a so that every pole is inside radius 1, as in a: [1, -0.5]."
            )
        elif not 1e-6 <= typed.dc_gain <= 1e6:
            raise ValueError(
                f"This is not a usable low-pass: its gain at 0 Hz, sum(b) / sum(a), is "
                f"{typed.dc_gain:.3g}. Make that positive and near 1, as in b: [0.4, 0.3]."
            )
        return self


class OutputSection(Section):
    """A second map, between the loop and the listener: either points, or harmonics."""

    points: tuple[Row, ...] = Field(
        default=(),
        max_length=MAX_MAP_POINTS,
        description="Each [x, g(x), slope...], with x in the units of the loop's map",
    )
    harmonics: tuple[Level | None, ...] = Field(
        default=(),
        max_length=MAX_HARMONICS,
        description="Levels that the map makes from a sine, from the fundamental up (dB)",
    )
    swing: Setting = Field(
        default=1.0, ge=1e-6, le=1e12, description="The amplitude of that sine, in the units of x"
    )

    _check_rows = field_validator("points")(_one_value_each)

    @model_validator(mode="after")
    def _is_one_audible_map(self) -> Self:
        if bool(self.points) == bool(self.harmonics):
            raise ValueError("Give either points or harmonics.")
        if self.points and "swing" in self.model_fields_set:
            raise ValueError("swing goes with harmonics, not with points. Remove it.")
        if self.harmonics and set(self.harmonics) == {None}:
            raise ValueError("Every harmonic is null, which is silence. Give one a level.")
        if self.points and len({row[1] for row in self.points} - {None}) < 2:
            raise ValueError("A flat map is silent. Give two points with different values.")
        return self


class Resonance(Section):
    """One resonance of the instrument's body."""

    frequency: Setting = Field(ge=20, le=20000, description="The same on every key (Hz)")
    boost: Setting = Field(default=6.0, ge=-24, le=36, description="At that frequency (dB)")
    q: Setting = Field(default=3.0, ge=0.3, le=50, description="The frequency over the bandwidth")


class Route(Section):
    """Once the controller has moved, it sets the parameter."""

    controller: Controller = Field(description="A MIDI controller's number, or a name")
    parameter: ParameterName
    range: tuple[Number, Number] | None = Field(
        default=None,
        description="The values at the controller's lowest and highest. The default is all",
    )

    @property
    def ends(self) -> tuple[float, float]:
        declared = PARAMETERS[self.parameter]
        return self.range or (declared.minimum, declared.maximum)

    @model_validator(mode="after")
    def _is_in_range(self) -> Self:
        for value in self.range or ():
            PARAMETERS[self.parameter].checked(value)
        return self


class Document(Section):
    """An rbfsynth preset."""

    format: int = Field(FORMAT, ge=1, le=FORMAT, description="Version of the preset format")
    name: Text = Field("", description="Shown in lists. The default is the file's name")
    description: Text = Field("", description="One line about the sound")
    kind: Annotated[Literal["sustained", "decaying", "chaotic"], BeforeValidator(_word)] = Field(
        default="sustained",
        description="Whether a held note stays steady, dies away, or never repeats",
    )
    map: MapSection
    filter: FilterSection = Field(default_factory=lambda: FilterSection(harmonics=8))
    output: OutputSection | None = None
    body: tuple[Resonance, ...] = Field(
        default=(), max_length=MAX_RESONANCES, description="Resonances, after the output map"
    )
    controls: tuple[Route, ...] = Field(
        default=(), max_length=MAX_ROUTES, description="Which controller moves which parameter"
    )
    brightness: Setting = _parameter("brightness")
    noise: Setting = _parameter("noise")
    vibrato: Setting = _parameter("vibrato")
    vibrato_rate: Setting = _parameter("vibrato_rate")
    reverb: Setting = _parameter("reverb")
    attack: Setting = _parameter("attack")
    release: Setting = _parameter("release")
    gain: Setting = _parameter("gain")
    decay: Setting = _parameter("decay")
    spread: Setting = _parameter("spread")

    @model_validator(mode="before")
    @classmethod
    def _string_rises(cls, data: Any) -> Any:
        """A decaying map with a positive slope does not invert, nor do its default points."""
        with suppress(AttributeError, KeyError, TypeError, ValueError):
            if KINDS[_word(data["kind"])].decays and float(plain_number(data["map"]["s1"])) > 0:
                return data | {"map": {"fixed_points": RISING_POINTS} | data["map"]}
        return data
