format: 1
description: Slopes, gain and brightness under controllers
map: {s1: -2}
filter: {harmonics: 10}
controls:
  - {controller: velocity, parameter: s1, range: [-1.2, -3.5]}
  - {controller: modulation, parameter: s2, range: [0, -1.5]}
  - {controller: 21, parameter: gain, range: [0, -12]}
  - {controller: pressure, parameter: brightness, range: [0.5, 0.1]}
