# Breath. Noise enters the loop and passes through the output map, so it pulses with the tone.
# Levels learned from a recording by xserra on freesound.org, CC BY 4.0.
format: 1
description: A breathy flute with a strong second harmonic
map: {fixed_points: [[-2, 1], [0, 0], [2, -1]], s1: -1.5, s2: 0}
filter: {harmonics: 1}   # the loop makes nearly a sine
output:
  harmonics: [-1, 0, -11, -13, -13, -25, -36, -28]
  swing: 0.822
noise: 0.35
vibrato: 9
attack: 0.09
release: 0.14
reverb: 0.2
spread: 0.2
