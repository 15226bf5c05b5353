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
    stiffness: 6e-05
    levels: [-4, -2, -6, -15, -13, -17, -14, -27, -31, -9, -22, -9]
    treble: [-21, -14, -17, -18, -28, -36, -43, -60, -82]
    loss: [4.7, 43, 84, 450, 490, 810, 990, 870]
    prompt: {level: 16, loss: 17}
    thump: [-38, -37, -35, -49, -43, -34, -54, -57, -57]
    thump_loss: [24, 21, 16, 21, 25, 110, 150, 190, 210]
  - key: 48
    velocity: 100
    stiffness: 6e-05
    levels: [-4, 0, -8, -14, -15, -24, -26, -13, -12, -16, -17, -24]
    treble: [-16, -22, -26, -35, -51, -82]
    loss: [17, 42, 58, 370, 940, 970, 880, 820]
    prompt: {level: 19, loss: 11}
    thump: [-40, -36, -37, -33, -34, -39, -59, -66, -68]
    thump_loss: [55, 50, 46, 42, 68, 89, 92, 92, 91]
  - key: 56
    velocity: 100
    stiffness: 0.00013
    levels: [-2, 1, -2, -8, -9, -6, -11, -13, -18, -8, -5, -14]
    treble: [-17, -26, -39, -83, -67, -82]
    loss: [83, 220, 380, 520, 540, 670, 670, 670]
    prompt: {level: 18, loss: 14}
    thump: [-22, -37, -44, -42, -41, -47, -53, -65, -66]
    thump_loss: [310, 150, 72, 22, 31, 37, 57, 58, 59]
  - key: 64
    velocity: 100
    stiffness: 0.00017
    levels: [-4, -2, -1, -7, -21, -16, -10, -12, -17, -23, -23, -26]
    treble: [-37, -56, -83]
    loss: [310, 130, 150, 350, 410, 380, 370]
    prompt: {level: 17, loss: 180}
    thump: [-16, -30, -22, -22, -34, -45, -55, -63, -63]
    thump_loss: [370, 240, 260, 260, 260, 250, 240, 240, 230]
  - key: 72
    velocity: 100
    stiffness: 9.9e-05
    levels: [0, -1, -5, -9, -6, -7, -18, -23, -25, -26, -38, -44]
    treble: [-51, -83]
    loss: [460, 130, 740, 790, 950, 910]
    prompt: {level: 15, loss: 200}
    thump: [-21, -16, -26, -28, -37, -38, -51, -62, -64]
    thump_loss: [270, 920, 330, 320, 200, 84, 70, 71, 71]
  - key: 80
    velocity: 100
    stiffness: 0.00021
    levels: [-2, -7, -4, -9, -8, -10, -19, -18, -50, -26, -69, -75]
    treble: [-47, -75]
    loss: [450, 120, 990, 990, 970, 890]
    prompt: {level: 12, loss: 200}
    thump: [-22, -15, -20, -20, -19, -12, -38, -55, -59]
    thump_loss: [590, 730, 780, 650, 920, 880, 150, 150, 160]
