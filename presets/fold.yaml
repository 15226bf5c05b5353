# The ends of the map fold back, unevenly, and that dents each half of the wave in its own way.
# It stops short of period doubling.
format: 1
description: A nasal, folded tone, from the loop alone
map:
  fixed_points: [[-1, 0.7], [0, 0], [1, -1]]
  s1: -2.2
  s2: 1
filter: {harmonics: 5, cutoff: 5000}
attack: 0.03
release: 0.15
reverb: 0.15
spread: 0.3
