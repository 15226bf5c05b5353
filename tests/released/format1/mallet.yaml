# Loss. A wide filter takes the burst's overtones within a few trips, and leaves a knock and a sine.
format: 1
description: A short wooden knock
kind: decaying
map:
  fixed_points: [[-2, 2], [0, 0], [2, -2]]
  s1: -1
  s2: -1
filter: {harmonics: 14}
gain: 5.5
decay: 1.2
attack: 0.001
release: 0.4
reverb: 0.2
spread: 0.5
