format: 1
description: Learned from cello-D3.wav
map:
  fixed_points:
    - [-2.0, 1.0]
    - [0.0, 0.0]
    - [2.0, -1.0]
  s1: -1.5
  s2: 0.0
filter:
  harmonics: 1.0
output:
  harmonics: [-2.1, -11.5, -14.2, -18.6, -17.9, -15.1, -10.6, -20.0, -23.0, -19.1, -18.4, -18.7,
        -17.7, -18.5, -18.7, -20.6, -21.6, -22.5, -22.3, -25.1, -27.7, -30.0, -33.4, -37.6]
  swing: 0.8213
noise: 0.1
vibrato: 12.0
vibrato_rate: 5.3
reverb: 0.15
attack: 0.118
release: 0.11
spread: 0.2
