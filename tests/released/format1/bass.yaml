# An output map drawn by hand. It is lopsided, which adds even harmonics,
# and it folds back, so a harder note has more bite.
format: 1
description: A round synthesizer bass with a folded top
map: {fixed_points: [[-2, 1], [0, 0], [2, -1]], s1: -1.5, s2: 0}
filter: {harmonics: 1.6}
output:
  points: [[-1, -1, 0.5], [0, 0, 2], [0.5, 0.8, 0], [1, 0.1, -1]]   # x, value, slope
attack: 0.012
release: 0.07
reverb: 0.05
