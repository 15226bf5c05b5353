# Made by scripts/make_bank.py. Learned from FluidR3 by Frank Wen, MIT.
format: 2
description: A warm synthesizer pad that swells
map:
  fixed_points:
    - [-2, 1]
    - [0, 0]
    - [2, -1]
  s1: -1.5
  s2: 0
filter:
  harmonics: 1
nominal_s1: -1.5
formants: 0.5
wander:
  pitch: 2.7
  harmonics: 2.4
section:
  players: 3
  detune: 7
  width: 0.9
noise: 0.25
vibrato: 0
reverb: 0.3
attack: 0.25
release: 0.7
spread: 0.1
zones:
  - key: 36
    velocity: 100
    attack_scale: 1
    harmonics: [0, -7, -8, -20, -17, -24, -26, -27, -31, -35, -36, -44]
    treble: [-46, -58, -65, -63, -72, -85]
    onset: [-16, -17, -11, 0, 7, 10, 10, 10, 8]
    breath: [-55, -53, -51, -53, -59, -73, -93, -99, -99]
    chiff: [-53, -51, -49, -51, -57, -70, -90, -99, -99]
  - key: 45
    velocity: 100
    attack_scale: 1
    harmonics: [0, -4, -10, -18, -20, -26, -28, -33, -34, -41, -40, -46]
    treble: [-50, -59, -67, -67, -76]
    onset: [11, 9, -5, -8, -4, -2, -1, 0, 0]
    breath: [-56, -55, -53, -54, -59, -61, -77, -99, -99]
    chiff: [-37, -34, -30, -31, -35, -37, -43, -67, -83]
  - key: 54
    velocity: 100
    attack_scale: 1
    harmonics: [0, -5, -14, -18, -25, -29, -31, -35, -35, -40, -39, -44]
    treble: [-49, -57, -67, -71, -81]
    onset: [12, 15, 6, -7, -9, -7, -4, -3, -2]
    breath: [-55, -55, -53, -54, -58, -58, -61, -95, -99]
    chiff: [-35, -31, -31, -29, -33, -36, -37, -65, -83]
  - key: 63
    velocity: 100
    attack_scale: 1
    harmonics: [0, -9, -21, -22, -27, -28, -30, -34, -34, -38, -39, -44]
    treble: [-50, -59, -71, -77, -89]
    onset: [7, 9, 11, 0, -5, -8, -7, -5, -4]
    breath: [-53, -53, -51, -52, -55, -57, -56, -73, -99]
    chiff: [-35, -35, -32, -32, -33, -36, -38, -57, -91]
  - key: 72
    velocity: 100
    attack_scale: 1
    harmonics: [0, -12, -18, -19, -23, -26, -28, -32, -34, -38, -40, -45]
    treble: [-53, -63, -77, -85]
    onset: [2, 3, 4, 6, 1, -5, -6, -4, -3]
    breath: [-62, -50, -46, -51, -52, -55, -56, -64, -90]
    chiff: [-35, -35, -35, -34, -32, -33, -35, -39, -55]
  - key: 81
    velocity: 100
    attack_scale: 0.7
    harmonics: [0, -5, -14, -16, -22, -25, -28, -34, -36, -42, -45, -50]
    treble: [-60, -71]
    onset: [2, 3, 5, 8, 7, -6, -8, -6, -4]
    breath: [-50, -58, -45, -49, -50, -51, -54, -63, -82]
    chiff: [-35, -35, -35, -32, -32, -30, -31, -34, -46]
  - key: 90
    velocity: 100
    attack_scale: 0.3
    harmonics: [0, -2, -14, -18, -26, -31, -36, -43, -47, -55, -60]
    treble: [-66]
    onset: [0, 0, 1, 1, 1, -3, -9, 1, 7]
    breath: [-45, -51, -48, -45, -45, -44, -48, -56, -79]
    chiff: [-35, -35, -35, -35, -27, -28, -33, -42, -65]
