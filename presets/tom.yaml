# Made by scripts/make_bank.py. Learned from FluidR3 by Frank Wen, MIT.
format: 2
description: A tom, an octave below its key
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
    drop: {semitones: 1.5, seconds: 0.15}
    partials: [0.5, 0.735, 1.06, 1.6]
    levels: [-7, -12, -16, -15]
    loss: [44, 180, 170]
    prompt: {level: 21, loss: 12}
    thump: [-38, -34, 1, -21, -16, -15, -8, -16, -22]
    thump_loss: [600, 680, 700, 84, 120, 160, 400, 390, 590]
