# Made by scripts/make_bank.py. Learned from FluidR3 by Frank Wen, MIT.
format: 2
description: A wood block, two octaves above its key
kind: decaying
map:
  fixed_points:
    - [-2, -2]
    - [0, 0]
    - [2, 2]
  s1: 1
  s2: 1
dampers: 0
noise: 0.25
reverb: 0.15
attack: 0.002
decay: 30
strikes:
  - key: 60
    velocity: 100
    partials: [4, 7.88, 8.76]
    levels: [-1, -13, -6]
    loss: [170, 170, 170, 320, 190]
    prompt: {level: 10, loss: 200}
    thump: [-24, -34, -29, -38, -15, -25, -5, -16, -26]
    thump_loss: [1000, 1000, 1000, 580, 410, 150, 480, 1000, 1000]
