"""A session on a stand-in stream, for timing that a real driver shows only now and then."""

import mido
import numpy as np
from sound import RATE

from rbfsynth.engine.assignment import Assignment
from rbfsynth.formats.midi import read_song
from rbfsynth.live import session
from rbfsynth.live.callback import CALLBACK, on_block
from rbfsynth.live.host import LiveHost


def test_song_is_on_time_when_the_device_fills_a_long_buffer_at_once(monkeypatch, tmp_path):
    buffer = np.zeros((3 * 8192, 2), np.float32)

    class BufferedStream:
        latency = len(buffer) / RATE

        def __init__(self, _output, _block, host):
            self.host = host

        def start(self):
            fill, state = CALLBACK[on_block], self.host.address
            fill(0, buffer.ctypes.data, len(buffer), 0, 0, state)

        def close(self):
            return True

    monkeypatch.setattr(session, "Stream", BufferedStream)
    notes = [mido.Message("note_on", note=69, time=480), mido.Message("note_off", note=69, time=99)]
    mido.MidiFile(tracks=[mido.MidiTrack(notes)]).save(tmp_path / "song.mid")
    host = LiveHost(Assignment.of("clarinet"), RATE)
    with session.Session(host, None, None, read_song(tmp_path / "song.mid")).running():
        host.state.faded = 1  # no more blocks will come to fade it out
    assert buffer[RATE // 2 :].any()
    assert not buffer[: RATE // 2].any()
