# Made by scripts/make_bank.py. Learned from FluidR3 by Frank Wen, MIT.
format: 2
description: Twanging strings on a skin
kind: decaying
map:
  fixed_points:
    - [-2, -2]
    - [0, 0]
    - [2, 2]
  s1: 1
  s2: 1
noise: 0.25
reverb: 0.15
attack: 0.002
release: 0.3
decay: 30
spread: 0.2
strikes:
  - key: 48
    velocity: 100
    stiffness: 5e-05
    levels: [-14, -12, -13, -10, -9, -12, -28, -23, -18, -21, -26, -23]
    treble: [-34, -37, -37, -36, -50, -57, -69, -77]
    loss: [8.6, 20, 20, 29, 52, 210, 280, 280]
    prompt: {level: 7, loss: 24}
    thump: [-33, -24, -23, -2, -25, -39, -45, -58, -68]
    thump_loss: [270, 250, 190, 170, 180, 190, 200, 210, 220]
  - key: 54
    velocity: 100
    stiffness: 5e-05
    levels: [-14, -23, -13, -5, -11, -14, -15, -14, -29, -33, -34, -22]
    treble: [-26, -56, -22, -37, -48, -58, -81]
    loss: [11, 7.7, 19, 19, 20, 62, 51, 53]
    prompt: {level: 7, loss: 20}
    thump: [-43, -41, -35, -8, -24, -33, -32, -51, -71]
    thump_loss: [200, 170, 170, 170, 150, 130, 120, 120, 120]
  - key: 60
    velocity: 100
    stiffness: 3.9e-05
    levels: [-12, -6, -7, -10, -20, -23, -21, -13, -23, -29, -37, -25]
    treble: [-23, -35, -28, -35, -52, -56, -78]
    loss: [12, 20, 21, 26, 33, 53, 56]
    prompt: {level: 6, loss: 50}
    thump: [-56, -59, -38, -38, -46, -53, -59, -67, -76]
    thump_loss: [90, 87, 82, 82, 81, 80, 79, 79, 80]
  - key: 66
    velocity: 100
    stiffness: 5e-05
    levels: [-7, -2, -14, -13, -17, -26, -27, -27, -24, -36, -27, -29]
    treble: [-30, -37, -37, -49, -58, -73]
    loss: [18, 39, 25, 25, 58, 79, 88]
    prompt: {level: 11, loss: 40}
    thump: [-62, -59, -36, -41, -45, -52, -58, -65, -71]
    thump_loss: [79, 82, 77, 78, 84, 87, 90, 93, 96]
  - key: 72
    velocity: 100
    stiffness: 6.2e-06
    levels: [-17, -10, -5, -8, -20, -25, -18, -26, -12, -18, -22, -30]
    treble: [-22, -32, -29, -54]
    loss: [24, 42, 41, 35, 46, 83]
    prompt: {level: 11, loss: 37}
    thump: [-43, -34, -40, -24, -12, -27, -35, -38, -39]
    thump_loss: [390, 600, 480, 240, 370, 370, 360, 360, 360]
  - key: 78
    velocity: 100
    stiffness: 4e-06
    levels: [-13, -7, -4, -6, -22, -25, -19, -28, -12, -15, -20, -30]
    treble: [-19, -33, -27]
    loss: [39, 54, 63, 56, 62, 70]
    prompt: {level: 8, loss: 55}
    thump: [-56, -34, -32, -32, -13, -21, -28, -33, -34]
    thump_loss: [610, 620, 840, 170, 440, 480, 470, 470, 470]
  - key: 84
    velocity: 100
    stiffness: 7e-06
    levels: [-15, -7, -4, -6, -21, -25, -19, -27, -11, -15, -20, -31]
    treble: [-18]
    loss: [46, 75, 84, 73, 75]
    prompt: {level: 8, loss: 57}
    thump: [-64, -40, -31, -38, -19, -10, -27, -29, -33]
    thump_loss: [310, 290, 890, 560, 290, 550, 490, 450, 450]
