format: 1
description: A typed recursive filter, under a shelf
map: {s1: -2.5, s2: 0.2}
filter: {b: [0.3, 0.2], a: [1, -0.6, 0.1]}
brightness: 0.7
