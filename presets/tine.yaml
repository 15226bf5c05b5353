# A hard blow brings out overtones that soon die, so the note barks and then turns pure.
format: 2
description: An electric piano that barks when struck hard
kind: decaying
map: {fixed_points: [[-2, -2], [0, 0], [2, 2]], s1: 1, s2: 1}
decay: 6
release: 0.15
reverb: 0.15
spread: 0.5
strikes:
  - {key: A3, velocity: 40, levels: [0, -11, -12, -25, -30, -32, -32, -37, -49], loss: [9, 16, 32, 45]}
  - {key: A3, velocity: 127, levels: [0, -10, -11, -30, -20, -24, -27, -36, -42, -39, -41, -46]}
