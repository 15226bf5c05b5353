# Made by scripts/make_bank.py. Learned from FluidR3 by Frank Wen, MIT.
format: 2
description: A steel pan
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
release: 1.5
decay: 30
spread: 0.4
strikes:
  - key: 54
    velocity: 100
    stiffness: 2.2e-05
    levels: [-7, -3, -15, -3, -28, -17, -36, -24, -53, -54, -62, -55]
    treble: [-74]
    loss: [25, 24, 29, 25, 16, 17, 18, 18]
    prompt: {level: 12, loss: 8.3}
    thump: [-63, -42, -37, -45, -54, -65, -74, -77, -80]
    thump_loss: [45, 42, 44, 47, 50, 54, 58, 62, 65]
  - key: 64
    velocity: 100
    stiffness: 5e-05
    levels: [-8, -3, -16, -1, -27, -13, -35, -20, -49, -50, -69, -57]
    treble: [-69, -80]
    loss: [40, 39, 51, 48, 37, 37, 37]
    prompt: {level: 26, loss: 13}
    thump: [-65, -61, -40, -19, -20, -45, -61, -72, -72]
    thump_loss: [95, 95, 91, 95, 94, 93, 94, 96, 96]
  - key: 74
    velocity: 100
    stiffness: 5e-05
    levels: [-7, 1, -14, -2, -27, -13, -34, -18, -53, -49, -66, -53]
    treble: [-77, -65, -72, -72]
    loss: [86, 98, 98, 110, 49, 48]
    prompt: {level: 23, loss: 16}
    thump: [-63, -65, -64, -37, -12, -33, -54, -64, -66]
    thump_loss: [110, 100, 100, 94, 290, 280, 260, 250, 240]
  - key: 84
    velocity: 100
    stiffness: 5e-05
    levels: [-7, 2, -14, -1, -27, -14, -34, -18, -48, -46, -57, -50]
    treble: [-66]
    loss: [94, 150, 170, 170, 130]
    prompt: {level: 21, loss: 32}
    thump: [-69, -57, -63, -61, -23, -17, -40, -54, -60]
    thump_loss: [150, 160, 180, 230, 290, 340, 290, 260, 240]
