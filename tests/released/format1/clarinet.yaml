# An odd map in an inverting loop makes only odd harmonics, as a stopped pipe does.
format: 1
description: A hollow reed with odd harmonics
map:
  fixed_points: [[-1, 1], [0, 0], [1, -1]]
  s1: -2.0
  s2: -0.1
filter:
  cutoff: 3500    # the same on every key, so high notes are purer
  harmonics: 12   # moves with the key, so low notes do not buzz
noise: 0.1
attack: 0.04
release: 0.12
reverb: 0.15
spread: 0.2
