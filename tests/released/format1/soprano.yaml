# Formants. The resonances of the mouth make the vowel, here "ah". Try 350 and 2400 Hz for "ee".
# Levels and resonances from a recording by xserra on freesound.org, CC BY 4.0.
format: 1
description: A sung "ah" with a wide vibrato
map: {fixed_points: [[-2, 1], [0, 0], [2, -1]], s1: -1.5, s2: 0}
filter: {harmonics: 1}
output:
  harmonics: [0, -7, -13, -10, -22, -28, -31, -30, -32, -27, -29, -33, -27, -34, -39]
  swing: 0.822
body:
  - {frequency: 685, boost: 16, q: 8}
  - {frequency: 1060, boost: 28, q: 8}
  - {frequency: 3900, boost: 28, q: 7}
noise: 0.1
vibrato: 35
attack: 0.06
release: 0.16
reverb: 0.25
spread: 0.3
