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
    boost: 10
    q: 2
  - frequency: 470
    boost: -6.38
    q: 2
  - frequency: 950
    boost: -9.98
    q: 2
  - frequency: 1380
    boost: 4.25
    q: 2
  - frequency: 2770
    boost: -1.46
    q: 2
  - frequency: 3380
    boost: 1.61
    q: 2
  - frequency: 6840
    boost: 9.73
    q: 2
wander:
  pitch: 1
  harmonics: 2
noise: 0.25
reverb: 0.15
attack: 0.07
release: 0.08
spread: 0.2
zones:
  - key: 50
    filter:
      cutoff: 3320
      harmonics: 24
    gain: 5.9
    onset: [-17, -17, -19, -42, -40, -32, -25, -22, -21]
    breath: [-47, -39, -38, -44, -38, -38, -41, -58, -57]
    chiff: [-48, -39, -43, -47, -34, -27, -34, -55, -52]
  - key: 56
    filter:
      cutoff: 3730
      harmonics: 24
    gain: 5.9
    onset: [-14, -14, -17, -38, -40, -35, -28, -25, -23]
    breath: [-51, -39, -41, -45, -40, -41, -45, -61, -61]
    chiff: [-50, -39, -44, -47, -39, -35, -39, -58, -56]
  - key: 62
    filter:
      cutoff: 2380
      harmonics: 24
    gain: 6.1
    onset: [-5, -6, -8, -12, -38, -37, -30, -26, -24]
    breath: [-48, -32, -32, -38, -35, -38, -41, -58, -58]
    chiff: [-45, -32, -32, -37, -34, -35, -37, -55, -53]
  - key: 68
    filter:
      cutoff: 2430
      harmonics: 24
    gain: 6.2
    onset: [-4, -5, -8, -12, -36, -38, -34, -29, -26]
    breath: [-52, -35, -36, -42, -36, -41, -45, -62, -58]
    chiff: [-48, -34, -34, -39, -33, -38, -43, -60, -56]
  - key: 74
    filter:
      cutoff: 2510
      harmonics: 24
    gain: 6.4
    onset: [-4, -5, -8, -12, -14, -37, -36, -30, -28]
    breath: [-56, -43, -47, -49, -41, -43, -47, -64, -61]
    chiff: [-55, -43, -42, -45, -34, -39, -48, -68, -64]
  - key: 80
    filter:
      cutoff: 2710
      harmonics: 24
    gain: 6.6
    onset: [-3, -3, -5, -8, -9, -30, -31, -29, -27]
    breath: [-58, -48, -54, -56, -45, -46, -50, -59, -59]
    chiff: [-59, -49, -46, -46, -31, -29, -43, -65, -62]
  - key: 86
    filter:
      cutoff: 2710
      harmonics: 24
    gain: 6.6
    onset: [-1, -2, -3, -4, -6, -7, -31, -32, -29]
    breath: [-58, -46, -54, -55, -46, -51, -55, -52, -51]
    chiff: [-56, -44, -43, -42, -25, -20, -36, -54, -50]
