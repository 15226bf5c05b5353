# Made by scripts/make_bank.py. Learned from FluidR3 by Frank Wen, MIT.
format: 2
description: Kettledrums
kind: decaying
map:
  fixed_points:
    - [-2, -2]
    - [0, 0]
    - [2, 2]
  s1: 1
  s2: 1
noise: 0.25
reverb: 0.3
attack: 0.002
release: 1.5
decay: 30
spread: 0.4
strikes:
  - key: 41
    velocity: 100
    partials: [1, 1.499, 3.037, 3.95, 4.501, 5.715, 21]
    levels: [-4, -14, -23, -23, -30, -31, -39]
    loss: [18, 4.3, 22, 5, 22, 35]
    prompt: {level: -14, loss: 30}
    thump: [-23, -1, -13, -16, -18, -25, -41, -66, -75]
    thump_loss: [110, 120, 27, 24, 36, 73, 110, 120, 130]
  - key: 50
    velocity: 100
    partials: [1, 1.482, 1.952, 2.415, 2.793, 4, 5.673, 9.477, 12, 19.231]
    levels: [-4, -5, -8, -26, -11, -18, -15, -15, -20, -32]
    loss: [24, 19, 19, 26, 30, 7.6]
    prompt: {level: 8, loss: 120}
    thump: [-38, -24, -23, -8, -11, -14, -32, -52, -73]
    thump_loss: [15, 70, 61, 56, 88, 88, 110, 170, 190]
