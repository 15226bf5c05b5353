# A string. With a positive slope the loop does not invert, so it holds every harmonic.
# A burst goes round and round, and each trip through the filter dulls it a little.
format: 1
description: A plucked string on a small box
kind: decaying
map:
  fixed_points: [[-2, -2], [0, 0], [2, 2]]   # a straight line
  s1: 1
  s2: 1
filter: {harmonics: 60, cutoff: 12000}
body:
  - {frequency: 110, boost: 8, q: 4}
  - {frequency: 230, boost: 7, q: 4}
  - {frequency: 2600, boost: 5, q: 1}
gain: 7
decay: 5
attack: 0.002
release: 0.2
reverb: 0.15
spread: 0.4
