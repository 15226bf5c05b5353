# Only a thump, and a very slow one.
format: 2
description: A wave on a beach, or distant applause
kind: decaying
map: {fixed_points: [[-2, -2], [0, 0], [2, 2]], s1: 1, s2: 1}
attack: 0.6
release: 0.9
reverb: 0.3
strikes:
  - key: 60
    thump: [-22, -14, -7, -2, 0, -1, -5, -11, -22]
    thump_loss: [3, 3, 3, 2.5, 2, 2, 2, 2.5, 3]
