"""Sweeps S1 across the threshold of the paper's loop, which theory puts at -1.43."""

import numpy as np

import rbfsynth

paper = rbfsynth.Preset.load("paper")
print(f"threshold {rbfsynth.Loop(paper.map, delay=100, b=[0.4, 0.3]).threshold():.2f}")
for s1 in np.arange(-1.2, -2.3, -0.2):
    _, loud = rbfsynth.check(paper.replace(s1=s1), "A3")
    level = "" if loud["level"] is None else f"at {loud['level']:.1f} dBFS"
    print(f"s1 {s1:.1f}: {loud['stability']} {level}")
