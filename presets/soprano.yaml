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
attack: 0.022
release: 0.08
spread: 0.3
zones:
  - key: 64
    velocity: 80
    attack_scale: 1
    harmonics: [-5, 0, 0, -6, -26, -36, -37, -33, -30, -20, -17, -18]
    treble: [-24, -40, -50, -48, -48, -66]
    onset: [-2, -3, -5, -4, -1, -4, -1, -4, -2]
    breath: [-60, -61, -52, -35, -27, -43, -29, -45, -45]
    chiff: [-49, -49, -39, -26, -20, -39, -28, -45, -48]
