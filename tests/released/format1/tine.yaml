# A pickup. The output map bends only a large swing, so the note barks and then turns pure.
format: 1
description: An electric piano that barks when struck hard
kind: decaying
map:
  fixed_points: [[-2, 2], [0, 0], [2, -2]]
  s1: -1
  s2: -1
filter: {harmonics: 12}
output:
  points: [[-2, -1.2, 0.4], [0, 0, 1], [1, 1.6, 2], [2, 2.6, 0]]
decay: 6
attack: 0.002
release: 0.15
reverb: 0.15
spread: 0.5
