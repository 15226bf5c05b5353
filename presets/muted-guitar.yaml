# Made by scripts/make_bank.py. Learned from FluidR3 by Frank Wen, MIT.
format: 2
description: An electric guitar under the palm
kind: decaying
map:
  fixed_points:
    - [-2, -2]
    - [0, 0]
    - [2, 2]
  s1: 1
  s2: 1
noise: 0.25
reverb: 0.1
attack: 0.002
release: 0.12
decay: 30
spread: 0.1
strikes:
  - key: 40
    velocity: 100
    stiffness: 5e-05
    levels: [-4, -2, -6, -15, -13, -16, -14, -26, -30, -10, -21, -10]
    treble: [-20, -14, -17, -19, -31, -40, -45, -62, -82]
    loss: [4.5, 42, 95, 450, 480, 830, 990, 870]
    prompt: {level: 15, loss: 19}
    thump: [-39, -37, -35, -48, -43, -34, -54, -58, -58]
    thump_loss: [24, 21, 15, 20, 26, 110, 150, 180, 190]
  - key: 45
    velocity: 100
    stiffness: 5e-05
    levels: [-4, -3, -6, -12, -12, -12, -20, -17, -22, -14, -11, -22]
    treble: [-16, -16, -20, -31, -53, -79, -67, -79]
    loss: [5.3, 33, 170, 460, 550, 970, 960, 840, 860]
    prompt: {level: 10, loss: 32}
    thump: [-44, -39, -35, -42, -43, -36, -55, -65, -66]
    thump_loss: [32, 26, 19, 24, 47, 96, 90, 94, 95]
  - key: 50
    velocity: 100
    stiffness: 5e-05
    levels: [-6, -2, -4, -11, -11, -11, -12, -14, -36, -11, -5, -40]
    treble: [-12, -23, -29, -51, -80]
    loss: [9.1, 110, 200, 600, 620, 1000, 990, 940]
    prompt: {level: 14, loss: 27}
    thump: [-32, -38, -34, -40, -41, -34, -54, -64, -65]
    thump_loss: [190, 97, 32, 26, 64, 110, 97, 99, 100]
