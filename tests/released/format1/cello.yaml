# Source and filter. A bow makes nearly a sawtooth, and the wood does the rest.
# Levels and resonances from recordings by Karoryfer Samples and bigcat instruments, CC0.
format: 1
description: A bowed string on a wooden body
map: {fixed_points: [[-2, 1], [0, 0], [2, -1]], s1: -1.5, s2: 0}
filter: {harmonics: 1}
output:
  harmonics: [0, -7, -13, -12, -14, -16, -13, -19, -23, -20, -21, -22, -22, -24, -25, -26, -28, -28, -28, -30, -32, -34, -37, -40]
  swing: 0.822
body:
  - {frequency: 70, boost: -18, q: 2}
  - {frequency: 222, boost: 19, q: 9}
  - {frequency: 380, boost: 16, q: 9}
  - {frequency: 980, boost: 10, q: 5}
  - {frequency: 2400, boost: 15, q: 1.4}
noise: 0.12
vibrato: 12
attack: 0.12
release: 0.25
reverb: 0.2
spread: 0.3
