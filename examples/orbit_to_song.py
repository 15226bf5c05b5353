"""Designs an orbit, makes it a preset, checks it, and plays a tune with it."""

import soundfile

import rbfsynth

period = [0.2, 1.0, 0.7, -0.1, 0.45, -0.6, -1.0, -0.35]
loop = rbfsynth.Loop.for_orbit(period, slopes=0.3)
print(f"a disturbance shrinks to {abs(loop.floquet_multipliers()[0]):.2f} each period")

preset = rbfsynth.Preset.from_loop(loop, name="My orbit", release=0.3, reverb=0.2)
preset.save("my-orbit.yaml")
print("every key passes:", all(row["ok"] for row in rbfsynth.check(preset, "C3-C6")))

tune = ["C4", "E4", "G4", "C5", "A4", "G4"]
notes = [(key, 0.3 * beat, 0.3 * beat + 0.25, 100) for beat, key in enumerate(tune)]
soundfile.write("my-orbit.wav", rbfsynth.render(preset, notes), 48000)
