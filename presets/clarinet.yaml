# Made by scripts/make_bank.py. Learned from VSCO 2 CE by Versilian Studios, edited by N. Brosowsky
# (tonejs-instruments), CC BY 3.0.
format: 2
description: A hollow reed, from the loop alone
map:
  fixed_points:
    - [-1, 1]
    - [0, 0]
    - [1, -0.4]
  s1: -2
  s2: -0.1
filter:
  cutoff: 3500
  harmonics: 24
body:
  - frequency: 210
    boost: -10
    q: 2
  - frequency: 360
    boost: 9.79
    q: 2
  - frequency: 480
    boost: -8.73
    q: 2
  - frequency: 940
    boost: -10
    q: 2
  - frequency: 1430
    boost: 5.46
    q: 2
  - frequency: 1820
    boost: -6.16
    q: 2
  - frequency: 3430
    boost: 1.17
    q: 2
  - frequency: 6610
    boost: 9.98
    q: 2
wander:
  pitch: 2
  harmonics: 1.5
noise: 0.25
reverb: 0.15
attack: 0.07
release: 0.08
spread: 0.2
zones:
  - key: 50
    filter:
      cutoff: 3180
      harmonics: 24
    gain: 5.9
    attack_scale: 1.7
    onset: [4, 10, 2, -6, -6, -3, -1, 0, 0]
    breath: [-46, -39, -38, -43, -38, -36, -41, -58, -58]
    chiff: [-49, -41, -43, -45, -32, -24, -33, -53, -52]
  - key: 56
    filter:
      cutoff: 3630
      harmonics: 24
    gain: 5.9
    attack_scale: 1.4
    onset: [4, 7, 5, -3, -6, -4, -2, -1, -1]
    breath: [-51, -40, -41, -44, -40, -40, -45, -61, -62]
    chiff: [-52, -41, -44, -46, -38, -32, -39, -57, -56]
  - key: 62
    filter:
      cutoff: 2310
      harmonics: 24
    gain: 6.1
    attack_scale: 1.2
    onset: [3, 4, 7, 2, -5, -6, -3, -2, -1]
    breath: [-48, -34, -32, -38, -36, -37, -43, -59, -58]
    chiff: [-45, -33, -32, -37, -34, -32, -37, -55, -53]
  - key: 68
    filter:
      cutoff: 2380
      harmonics: 24
    gain: 6.2
    attack_scale: 1
    onset: [3, 4, 6, 6, -3, -6, -4, -3, -2]
    breath: [-52, -36, -35, -41, -37, -40, -46, -62, -59]
    chiff: [-48, -34, -34, -39, -35, -37, -43, -60, -57]
  - key: 74
    filter:
      cutoff: 2360
      harmonics: 24
    gain: 6.4
    attack_scale: 0.8
    onset: [2, 3, 4, 6, 2, -5, -5, -4, -3]
    breath: [-57, -44, -48, -50, -43, -42, -48, -65, -63]
    chiff: [-56, -44, -42, -46, -39, -40, -49, -69, -66]
  - key: 80
    filter:
      cutoff: 2660
      harmonics: 24
    gain: 6.5
    attack_scale: 0.7
    onset: [1, 1, 2, 3, 3, -1, -4, -3, -3]
    breath: [-59, -49, -55, -55, -46, -45, -52, -61, -60]
    chiff: [-59, -49, -46, -47, -33, -29, -44, -65, -63]
  - key: 86
    filter:
      cutoff: 2660
      harmonics: 24
    gain: 6.7
    attack_scale: 0.6
    onset: [1, 1, 1, 2, 4, 2, -3, -5, -4]
    breath: [-58, -46, -53, -54, -46, -49, -56, -56, -51]
    chiff: [-56, -43, -42, -41, -25, -17, -36, -53, -49]
