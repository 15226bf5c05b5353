# Chaos. A steep s2 folds the map, and the wave never repeats.
# The modulation wheel walks back through period doubling to a steady tone.
format: 1
description: A roar with a pitch inside it
kind: chaotic
map: {s1: -2.6, s2: 5}
filter: {harmonics: 14}
controls:
  - {controller: modulation, parameter: s2, range: [5, 0]}
attack: 0.08
release: 0.3
reverb: 0.25
spread: 0.4
