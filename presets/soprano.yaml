# Made by scripts/make_bank.py. Learned from a recording by xserra on freesound.org, CC BY 4.0.
format: 2
description: A sung "ah" with a wide vibrato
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
formants: 1
wander:
  pitch: 2
  harmonics: 1.9
noise: 0.25
vibrato: 28
vibrato_rate: 5.5
reverb: 0.25
attack: 0.05
release: 0.16
spread: 0.3
zones:
  - key: 64
    velocity: 80
    attack_scale: 1
    harmonics: [-5, 0, 0, -6, -26, -36, -37, -33, -30, -20, -17, -18]
    treble: [-23, -40, -49, -45, -44, -59]
    onset: [0, 0, -1, 2, 4, 0, 2, -4, -2]
    breath: [-60, -61, -52, -37, -28, -44, -31, -50, -49]
    chiff: [-51, -51, -41, -29, -22, -41, -29, -49, -49]
