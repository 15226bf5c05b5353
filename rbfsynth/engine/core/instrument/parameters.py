"""Each parameter's place in an array of values."""

from rbfsynth.preset.parameters import PARAMETERS

NUMBERS = {name: number for number, name in enumerate(PARAMETERS)}
PARAMETER_COUNT = len(NUMBERS)
S1, S2, BRIGHTNESS, NOISE = (NUMBERS[name] for name in ("s1", "s2", "brightness", "noise"))
VIBRATO, VIBRATO_RATE, REVERB = (NUMBERS[name] for name in ("vibrato", "vibrato_rate", "reverb"))
ATTACK, RELEASE, DECAY = (NUMBERS[name] for name in ("attack", "release", "decay"))
GAIN, SPREAD = NUMBERS["gain"], NUMBERS["spread"]
RANGES = tuple((float(each.minimum), float(each.maximum)) for each in PARAMETERS.values())
