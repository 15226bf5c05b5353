# The output map. It turns the loop's sine into any harmonics, even a weak fundamental.
# Levels learned from a recording by xserra on freesound.org, CC BY 4.0.
format: 1
description: A nasal double reed
map: {fixed_points: [[-2, 1], [0, 0], [2, -1]], s1: -1.5, s2: 0}
filter: {harmonics: 1}
output:
  harmonics: [-14, -5, -4, -12, -6, 0, -1, -7, -12, -6, -8, -18]
  swing: 0.822   # the loop's amplitude, which `rbfsynth inspect` prints as its sweep
noise: 0.05
vibrato: 5
attack: 0.025
release: 0.1
reverb: 0.15
spread: 0.2
