# Two loops beat so quickly that they pass for a clapper.
format: 2
description: A ringing telephone bell
kind: decaying
map: {fixed_points: [[-2, -2], [0, 0], [2, 2]], s1: 1, s2: 1}
release: 0.4
strikes:
  - key: 60
    partials: [4, 9.4]
    levels: [0, -3]
    loss: [3, 3, 3, 3, 4]
    unisons: [35]
