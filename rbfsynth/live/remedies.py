"""What to do about missing sound and MIDI support, on each system."""

import sys

_REMEDIES = {
    "portaudio": {
        "linux": "Install it: libportaudio2 on Debian and Ubuntu, portaudio on Fedora and Arch.",
        "other": "It comes with sounddevice: pip install --force-reinstall sounddevice",
    },
    "output": {
        "linux": "Start PipeWire, PulseAudio or JACK, or check that 'aplay -l' lists a card.",
        "darwin": "Connect one, and choose it under Sound in System Settings.",
        "other": "Connect one, and enable it in the system's sound settings.",
    },
    "busy": {
        "linux": (
            "If another program has it, close that, or go through the sound server with "
            "--device pipewire or --device pulse."
        ),
        "darwin": "If another program has it, close that, or choose another with --device.",
        "other": (
            "If another program has it in exclusive mode, close that, or choose another with "
            "--device."
        ),
    },
    "frozen": {
        "linux": "Restart the sound server (JACK, PipeWire or PulseAudio), and try again.",
        "other": "Reconnect the audio and MIDI devices, and try again.",
    },
    "binding": {
        "linux": "Install ALSA's library (libasound2), and then: pip install python-rtmidi",
        "other": "Install a C++ compiler, and then: pip install python-rtmidi",
    },
    "midi": {
        "linux": "Load ALSA's sequencer with 'sudo modprobe snd-seq', or start a JACK server.",
        "darwin": "Open Audio MIDI Setup, and rescan in its MIDI Studio window.",
        "other": "Check the keyboard's driver in the Device Manager.",
    },
    "virtual": {
        "win32": "Windows has none of its own: make one with loopMIDI, and name it with --midi.",
        "other": "Try another driver with --midi-api.",
    },
}


def remedy(trouble: str) -> str:
    return _REMEDIES[trouble].get(sys.platform, _REMEDIES[trouble]["other"])
