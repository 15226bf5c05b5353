# Routing. Pressure takes over s1 and the noise, so leaning on a key makes it rasp.
# Levels learned from a recording by Karoryfer Samples, CC0.
format: 1
description: A warm alto saxophone that rasps under pressure
map: {fixed_points: [[-2, 1], [0, 0], [2, -1]], s1: -1.5, s2: 0}
filter: {harmonics: 1}
output:
  harmonics: [-2, 0, -22, -17, -16, -24, -28, -34, -34, -43, -35]
  swing: 0.822
controls:
  - {controller: pressure, parameter: s1, range: [-1.5, -3.5]}
  - {controller: pressure, parameter: noise, range: [0.15, 0.7]}
noise: 0.15
attack: 0.05
release: 0.1
reverb: 0.15
spread: 0.2
