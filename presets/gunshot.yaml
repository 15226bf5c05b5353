# Made by scripts/make_bank.py. Learned from FluidR3 by Frank Wen, MIT.
format: 2
description: A shot and its echo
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
reverb: 0.25
attack: 0.002
decay: 30
strikes:
  - key: 60
    velocity: 100
    thump: [-30, -6, -4, -7, -10, -13, -21, -44, -67]
    thump_loss: [12, 60, 68, 36, 37, 38, 44, 37, 39]
