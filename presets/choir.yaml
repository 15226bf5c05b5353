# Made by scripts/make_bank.py. Learned from a recording by xserra on freesound.org, CC BY 4.0.
format: 2
description: Men and women singing "ah"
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
  pitch: 3.2
  harmonics: 2.4
section:
  players: 3
  detune: 7
  width: 0.9
noise: 0.25
vibrato: 16
vibrato_rate: 5.3
reverb: 0.3
attack: 0.16
release: 0.3
spread: 0.1
zones:
  - key: 43
    velocity: 80
    attack_scale: 1
    harmonics: [-5, -5, -5, -3, -1, 0, 0, 0, -1, -3, -5, -11]
    treble: [-26, -36, -27, -18, -19, -35, -47, -49, -47, -50]
    onset: [-2, -3, -5, -4, -1, -4, -1, -4, -2]
    breath: [-60, -61, -52, -35, -27, -43, -29, -45, -45]
    chiff: [-49, -49, -39, -26, -20, -39, -28, -45, -48]
  - key: 53
    velocity: 80
    attack_scale: 1
    harmonics: [-5, -4, -1, 0, 0, -4, -11, -23, -31, -36, -37, -36]
    treble: [-23, -17, -23, -39, -51, -48, -47, -52]
    onset: [-2, -3, -5, -4, -1, -4, -1, -4, -2]
    breath: [-60, -61, -52, -35, -27, -43, -29, -45, -45]
    chiff: [-49, -49, -39, -26, -20, -39, -28, -45, -48]
  - key: 64
    velocity: 80
    attack_scale: 1
    harmonics: [-5, 0, 0, -6, -26, -36, -37, -33, -30, -20, -17, -18]
    treble: [-24, -40, -50, -48, -48, -66]
    onset: [-2, -3, -5, -4, -1, -4, -1, -4, -2]
    breath: [-60, -61, -52, -35, -27, -43, -29, -45, -45]
    chiff: [-49, -49, -39, -26, -20, -39, -28, -45, -48]
