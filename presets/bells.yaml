# Made by scripts/make_bank.py. Learned from FluidR3 by Frank Wen, MIT.
format: 2
description: Tubular bells
kind: decaying
map:
  fixed_points:
    - [-2, -2]
    - [0, 0]
    - [2, 2]
  s1: 1
  s2: 1
noise: 0.25
reverb: 0.28
attack: 0.002
release: 3
decay: 30
spread: 0.4
strikes:
  - key: 66
    velocity: 100
    partials: [0.617, 1, 2, 2.924, 4, 5.244, 5.757, 6.381, 8, 9.539]
    levels: [-26, -33, -17, -8, -2, -5, -32, -13, -15, -22]
    loss: [15, 11, 19, 70, 88]
    thump: [-37, -43, -47, -21, -29, -26, -23, -33, -60]
    thump_loss: [42, 43, 28, 16, 32, 59, 100, 130, 140]
