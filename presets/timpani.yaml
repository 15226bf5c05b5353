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
    partials: [1, 1.482, 3.003, 3.907, 4.451, 5.652, 20.949]
    levels: [-4, -15, -22, -22, -29, -31, -40]
    loss: [18, 3.9, 25, 4.4, 21, 35]
    prompt: {level: -13, loss: 24}
    thump: [-23, -1, -14, -16, -18, -25, -41, -67, -76]
    thump_loss: [110, 110, 27, 24, 36, 73, 110, 110, 120]
  - key: 50
    velocity: 100
    partials: [1, 1.49, 1.963, 2.429, 2.809, 4.051, 5.705, 9.53, 12.122, 19.34]
    levels: [-4, -4, -8, -25, -12, -18, -15, -15, -20, -32]
    loss: [24, 18, 19, 25, 31, 7.5]
    prompt: {level: 8, loss: 120}
    thump: [-38, -24, -22, -8, -11, -14, -32, -52, -73]
    thump_loss: [15, 68, 60, 56, 87, 88, 110, 170, 190]
