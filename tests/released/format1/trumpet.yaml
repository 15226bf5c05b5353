# Dynamics. Near the threshold of -1 the loop's amplitude depends strongly on S1,
# so a soft note sweeps little of the output map and stays dark, and a hard one blares.
# Levels after a recording by xserra on freesound.org, CC BY 4.0.
format: 1
description: Brass that brightens as it gets louder
map: {fixed_points: [[-2, 1], [0, 0], [2, -1]], s1: -1.33, s2: 0}
filter: {harmonics: 1}
output:
  harmonics: [-9, -7, -4, -7, -14, -16, -20, -24, -30, -33, -39]
  swing: 0.704
noise: 0.03
attack: 0.02
release: 0.1
reverb: 0.2
spread: 0.2
