# The body. One resonance stays put while the notes move, so it lifts
# the third harmonic of a low F and the fundamental of a high one.
# Levels and resonance from a recording by Versilian Studios, CC0.
format: 1
description: Round, distant brass
map: {fixed_points: [[-2, 1], [0, 0], [2, -1]], s1: -1.3, s2: 0}
filter: {harmonics: 1}
output:
  harmonics: [0, -6, -7, -6, -16, -18, -26]
  swing: 0.675
body:
  - {frequency: 540, boost: 22, q: 6}
noise: 0.03
attack: 0.05
release: 0.18
reverb: 0.3
spread: 0.2
