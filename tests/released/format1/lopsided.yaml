format: 1
description: A map that rests off the origin, with a second derivative
map:
  fixed_points: [[-10, 12], [0, 1.5], [8, -7]]
  s1: -2.4
  points: [[4, -5, null, 0.1]]
filter: {cutoff: 2500}
body: [{frequency: 900, boost: 12, q: 2}]
