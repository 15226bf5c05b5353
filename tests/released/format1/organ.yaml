# Saturation. With S1 far past the threshold, velocity hardly moves the loop's amplitude,
# so the stops keep their balance. null leaves a harmonic out.
format: 1
description: An organ with six drawbars out
map: {s1: -6, s2: 0}
filter: {harmonics: 1}
output:
  harmonics: [0, -3, -6, -4, null, -12, null, -9]
  swing: 1.22
attack: 0.012
release: 0.06
reverb: 0.25
spread: 0.4
