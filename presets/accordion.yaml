# Made by scripts/make_bank.py. Learned from FluidR3 by Frank Wen, MIT.
format: 2
description: Two free reeds that beat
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
  pitch: 2
  harmonics: 2.4
section:
  players: 2
  detune: 5
  width: 0.3
noise: 0.25
vibrato: 0
reverb: 0.15
attack: 0.037
release: 0.08
spread: 0.2
zones:
  - key: 42
    velocity: 100
    attack_scale: 5
    harmonics: [-3, -5, 0, -10, -10, -8, -7, -12, -12, -18, -17, -32]
    treble: [-19, -23, -27, -31, -40, -48, -54, -61, -73, -79, -83]
    onset: [-2, -4, -4, 0, 0, 0, 3, 3, 2]
    breath: [-60, -53, -47, -47, -55, -53, -49, -74, -73]
    chiff: [-52, -44, -37, -35, -39, -35, -35, -61, -62]
  - key: 50
    velocity: 100
    attack_scale: 2.6
    harmonics: [-1, -4, 0, -10, -10, -8, -12, -12, -13, -18, -15, -31]
    treble: [-19, -23, -27, -32, -42, -51, -56, -63, -75, -76]
    onset: [8, 4, -3, -1, 2, -1, -4, -2, -2]
    breath: [-62, -57, -51, -48, -51, -52, -49, -58, -71]
    chiff: [-56, -51, -43, -39, -40, -37, -33, -44, -59]
  - key: 58
    velocity: 100
    attack_scale: 1.1
    harmonics: [0, -4, -2, -13, -9, -7, -11, -12, -11, -18, -15, -31]
    treble: [-18, -21, -28, -35, -47, -56, -55, -57]
    onset: [14, 11, 3, -3, 1, -5, -8, -7, -6]
    breath: [-67, -59, -54, -50, -51, -50, -50, -47, -65]
    chiff: [-66, -57, -52, -48, -48, -46, -45, -40, -58]
  - key: 66
    velocity: 100
    attack_scale: 0.6
    harmonics: [0, -6, -3, -9, -11, -9, -14, -22, -18, -15, -16, -12]
    treble: [-23, -33, -40, -50, -54, -61]
    onset: [5, 6, 9, 0, -5, -4, -6, -3, -2]
    breath: [-68, -59, -56, -53, -53, -48, -45, -45, -45]
    chiff: [-69, -61, -58, -53, -53, -49, -46, -46, -46]
  - key: 74
    velocity: 100
    attack_scale: 0.5
    harmonics: [-4, -12, 0, -13, -10, -16, -10, -21, -19, -26, -25, -23]
    treble: [-31, -38, -46, -57]
    onset: [1, 2, 3, -1, -7, -3, 1, 3, 1]
    breath: [-70, -65, -60, -57, -54, -48, -43, -48, -51]
    chiff: [-70, -64, -59, -56, -54, -48, -42, -48, -51]
  - key: 82
    velocity: 100
    attack_scale: 0.6
    harmonics: [0, -15, -1, -10, -6, -17, -15, -30, -25, -33, -34, -34]
    treble: [-37, -43]
    onset: [1, 1, 1, 2, 0, 0, -1, -2, -2]
    breath: [-76, -59, -64, -59, -55, -50, -49, -51, -66]
    chiff: [-75, -58, -63, -58, -54, -50, -48, -51, -65]
  - key: 90
    velocity: 100
    attack_scale: 1
    harmonics: [0, -16, -2, -14, -14, -25, -25, -28, -33, -32, -40]
    treble: [-46]
    onset: [-1, -1, -2, -3, -5, 0, 3, 6, 4]
    breath: [-86, -68, -62, -59, -61, -51, -50, -54, -68]
    chiff: [-84, -65, -59, -55, -55, -46, -45, -49, -64]
