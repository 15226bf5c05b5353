# The example of Drioli and Rocchesso's paper, section IV-A.
# The filter's gain is 0.7, so the loop sounds only while s1 is below -1 / 0.7 = -1.43.
format: 1
description: The paper's map and two-tap filter, a hard square wave
map:
  fixed_points: [[-100, 100], [0, 0], [100, -100]]
  s1: -2.0
  s2: -0.1
filter:
  b: [0.4, 0.3]
gain: 2
