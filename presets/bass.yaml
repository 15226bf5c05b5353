# Nearly a sine when soft. A harder note gains even harmonics, which give it bite.
format: 2
description: A round synthesizer bass with a folded top
map: {fixed_points: [[-2, 1], [0, 0], [2, -1]], s1: -1.5, s2: 0}
nominal_s1: -1.5
attack: 0.012
release: 0.07
reverb: 0.05
zones:
  - {key: E2, velocity: 40, harmonics: [0, -38, -17, -27, -40, -40, -70, -54, -78, -61]}
  - {key: E2, velocity: 100, harmonics: [0, -15, -11, -25, -25, -29, -55, -40, -53, -57]}
  - {key: E2, velocity: 127, harmonics: [0, -12, -9, -27, -21, -26, -42, -35, -50, -49]}
