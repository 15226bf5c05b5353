"""Which factory preset each program number stands for."""

import bisect

# Each entry runs up to the next. Programs count from 0.
_FROM_PROGRAM = {
    0: "pluck",  # pianos
    4: "tine",  # electric pianos
    6: "pluck",  # harpsichord, clavinet
    8: "mallet",
    15: "pluck",  # dulcimer
    16: "organ",
    21: "oboe",  # accordions and harmonica
    24: "pluck",  # guitars
    29: "saxophone",  # overdriven guitars
    31: "tine",  # guitar harmonics
    32: "pluck",  # acoustic and electric basses
    38: "bass",
    40: "violin",
    42: "cello",
    44: "strings",
    45: "pluck",  # pizzicato, harp
    47: "mallet",  # timpani
    48: "strings",
    52: "choir",
    53: "soprano",
    54: "choir",
    55: "brass",  # orchestra hit
    56: "trumpet",
    57: "trombone",
    58: "horn",  # tuba
    59: "trumpet",
    60: "horn",
    61: "brass",
    64: "saxophone",
    68: "oboe",
    70: "bassoon",
    71: "clarinet",
    72: "flute",
    80: "paper",  # square lead
    81: "cello",  # sawtooth lead
    82: "flute",
    84: "saxophone",
    85: "soprano",
    86: "bass",
    88: "organ",  # pads
    91: "choir",
    92: "strings",
    96: "tine",  # effects
    101: "storm",
    104: "pluck",  # sitar, banjo, shamisen, koto
    108: "tine",  # kalimba
    109: "oboe",  # bagpipe
    110: "violin",  # fiddle
    111: "oboe",  # shanai
    112: "mallet",
    119: "storm",  # reverse cymbal, sound effects
}
_FIRST_PROGRAMS = list(_FROM_PROGRAM)
_FIRST_RELEASE = 15  # presets, round which the numbers past the bank still go
# Players store these numbers, so a new preset goes at the end.
_IN_TURN = (
    *("bass", "cello", "clarinet", "flute", "horn", "mallet", "oboe", "organ", "paper", "pluck"),
    *("saxophone", "soprano", "storm", "tine", "trumpet"),
    *("bassoon", "trombone", "violin", "strings", "choir", "brass"),
)


def preset_for_program(program: int) -> str:
    return _FROM_PROGRAM[_FIRST_PROGRAMS[bisect.bisect_right(_FIRST_PROGRAMS, program) - 1]]


def preset_in_turn(program: int) -> str:
    """In live play, programs step through the bank."""
    return _IN_TURN[program if program < len(_IN_TURN) else program % _FIRST_RELEASE]
