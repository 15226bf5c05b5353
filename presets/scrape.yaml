# A short swell of noise, with a squeak that slides up through it.
format: 2
description: A finger along a string, or a breath
kind: decaying
map: {fixed_points: [[-2, -2], [0, 0], [2, 2]], s1: 1, s2: 1}
attack: 0.05
release: 0.1
reverb: 0.1
strikes:
  - key: 60
    drop: {semitones: -4, seconds: 0.15}
    partials: [4, 8, 12]
    levels: [-10, -8, -12]
    loss: [60, 80, 120]
    thump: [-40, -30, -16, -8, -2, 0, -2, -10, -24]
    thump_loss: [140]
