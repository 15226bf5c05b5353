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
    boost: 9.97
    q: 2
  - frequency: 470
    boost: -5.73
    q: 2
  - frequency: 940
    boost: -9.94
    q: 2
  - frequency: 1380
    boost: 4.28
    q: 2
  - frequency: 2800
    boost: -1.33
    q: 2
  - frequency: 3430
    boost: 1.62
    q: 2
  - frequency: 6800
    boost: 9.96
    q: 2
wander:
  pitch: 1.8
  harmonics: 1.3
noise: 0.25
reverb: 0.15
attack: 0.07
release: 0.08
spread: 0.2
zones:
  - key: 50
    filter:
      cutoff: 3270
      harmonics: 24
    gain: 5.9
    onset: [-17, -17, -19, -29, -27, -19, -12, -9, -8]
    breath: [-47, -39, -38, -45, -39, -38, -41, -58, -57]
    chiff: [-48, -39, -44, -47, -35, -28, -34, -55, -52]
  - key: 56
    filter:
      cutoff: 3710
      harmonics: 24
    gain: 5.9
    onset: [-14, -14, -17, -25, -27, -22, -15, -12, -10]
    breath: [-51, -39, -41, -45, -40, -42, -45, -61, -61]
    chiff: [-50, -39, -44, -47, -39, -35, -39, -58, -56]
  - key: 62
    filter:
      cutoff: 2360
      harmonics: 24
    gain: 6.1
    onset: [-5, -6, -8, -12, -25, -24, -17, -13, -11]
    breath: [-48, -32, -32, -38, -36, -38, -41, -58, -58]
    chiff: [-45, -32, -32, -37, -35, -35, -37, -55, -53]
  - key: 68
    filter:
      cutoff: 2430
      harmonics: 24
    gain: 6.2
    onset: [-4, -5, -8, -12, -23, -25, -21, -16, -13]
    breath: [-52, -35, -36, -42, -36, -41, -46, -62, -58]
    chiff: [-48, -34, -34, -39, -33, -38, -43, -60, -56]
  - key: 74
    filter:
      cutoff: 2500
      harmonics: 24
    gain: 6.4
    onset: [-4, -5, -8, -12, -14, -24, -23, -17, -15]
    breath: [-56, -42, -47, -49, -41, -42, -47, -64, -61]
    chiff: [-55, -43, -42, -45, -34, -39, -48, -68, -64]
  - key: 80
    filter:
      cutoff: 2690
      harmonics: 24
    gain: 6.5
    onset: [-3, -3, -5, -8, -9, -17, -18, -17, -14]
    breath: [-58, -48, -55, -56, -46, -47, -51, -59, -59]
    chiff: [-59, -49, -46, -47, -32, -30, -43, -65, -63]
  - key: 86
    filter:
      cutoff: 2690
      harmonics: 24
    gain: 6.7
    onset: [-1, -2, -3, -4, -6, -7, -17, -19, -17]
    breath: [-58, -46, -54, -55, -46, -51, -55, -52, -51]
    chiff: [-56, -44, -43, -42, -25, -20, -37, -54, -50]
