"""The callback and its rings, with no driver: the test plays the sound card."""

import mido
import numpy as np
import pytest
from compiling import c_function
from sound import RATE, REED, dry, roughness

from rbfsynth import Synth
from rbfsynth.cli.status import StatusLine
from rbfsynth.engine.assignment import Assignment
from rbfsynth.engine.compiler.addresses import frames_at
from rbfsynth.engine.compiler.emitting import optimise, program_of
from rbfsynth.engine.compiler.target import machine
from rbfsynth.live import callback
from rbfsynth.live.host import LiveHost
from rbfsynth.live.keyboard import Keyboard
from rbfsynth.live.output import Output, choose_output
from rbfsynth.live.ring import RING_CALLS

START = 1000.0  # seconds


def fill_at(state: callback.CallbackState, out: int, frames: int, now: float, is_flagged: int):
    callback.fill(state, frames_at(out, frames, state.channels), now, is_flagged)


def block_of(host, frames, now=START, is_flagged=False):
    out = np.full((frames, host.state.channels), np.nan, np.float32)
    host.flush()
    c_function(fill_at)(host.address, out.ctypes.data, frames, now, is_flagged)
    return out


def host_of(preset="paper"):
    host = LiveHost(Assignment.of(preset), RATE)
    host.state.pace.time = START
    return host


@pytest.mark.parametrize("block", [64, 500, 2048])
def test_delay_is_one_block_whenever_the_key_is_pressed_and_however_late_the_callback(block):
    rng = np.random.default_rng(block)
    for pressed in rng.uniform(0.1, 0.2, 4):
        host = host_of()
        host.send(b"\x90\x45\x64", START + pressed)
        lateness = rng.uniform(0, 0.0005, RATE // 4 // block)
        times = START + block / RATE * (1 + np.arange(len(lateness))) + lateness
        audio = np.concatenate([block_of(host, block, now) for now in times])
        assert np.flatnonzero(audio[:, 0])[0] == pytest.approx(pressed * RATE, abs=8)


def bursts(period, block, seconds, drift=0.0):
    """When PortAudio asks for each block, where the device takes `period` frames at a time."""
    turns = np.arange(int(seconds * RATE / block)) * block // period
    jitter = np.random.default_rng(0).uniform(0, 0.0003, turns[-1] + 1)
    return START + turns * period / RATE * (1 + drift) + jitter[turns]


@pytest.mark.parametrize(
    ("period", "block"), [(480, 256), (441, 256), (480, 64), (1056, 128), (480, 1024)]
)
@pytest.mark.parametrize("drift", [-1e-4, 1e-4])
def test_delay_is_the_same_within_a_millisecond_where_blocks_come_in_bursts(period, block, drift):
    host = host_of(dry("paper", release=0.005, attack=0.001))
    host.state.pace.buffered, host.state.pace.counts_late = period / RATE, True
    presses = 1.1 + 0.1 * np.arange(60) + np.random.default_rng(1).uniform(0, 0.03, 60)
    for time in presses:
        host.send(b"\x90\x45\x64", START + time)
        host.send(b"\x80\x45\x00", START + time + 0.01)
    audio = np.concatenate(
        [block_of(host, block, now) for now in bursts(period, block, 7.3, drift)]
    )
    heard = np.flatnonzero(audio[:, 0])
    starts = heard[np.diff(heard, prepend=0) > 500]
    assert np.ptp(starts / RATE * (1 + drift) - presses) < 0.0008
    assert host.state.underruns == 0


@pytest.mark.parametrize("flag_after", [None, 0, 1])
def test_each_stall_longer_than_the_buffer_counts_once_with_or_without_a_flag(flag_after):
    host, times = host_of(), bursts(480, 256, 4)
    host.state.pace.buffered, host.state.pace.counts_late = 0.022, True
    stalls = {200: 0.05, 400: 0.004, 600: 1.0}
    for block, seconds in stalls.items():
        times[block:] += seconds
    flagged = [] if flag_after is None else [200 + flag_after, 600 + flag_after]
    for block, now in enumerate(times):
        block_of(host, 256, now, block in flagged)
    assert host.state.underruns == 2


def test_silence_ends_notes_that_a_pedal_holds_on_every_port():
    host = host_of(dry("piano"))
    for message in (b"\xb3\x40\x7f", b"\x93\x45\x64"):
        host.send(message, 0)
        host.schedule(0, 2, message)
    assert block_of(host, 4800).std() > 0.02
    host.silence()
    assert not block_of(host, 9600, now=1e9)[4800:].any()


def test_lost_cycles_do_not_delay_later_keys():
    host, times = host_of(), START + 0.2 + 128 / RATE * np.arange(9)
    for now in times[:8]:
        block_of(host, 128, now)
    host.send(b"\x90\x45\x64", times[7] + 50 / RATE)
    assert np.flatnonzero(block_of(host, 128, times[8])[:, 0])[0] == pytest.approx(50, abs=2)


def test_live_sounds_as_synth_does_on_any_number_of_channels():
    synth = Synth("flute")
    synth.note_on(60)
    expected = synth.process(3000)
    for channels, wanted in (
        (1, expected.mean(axis=1)[:, None]),
        (4, np.pad(expected, ((0, 0), (0, 2)))),
    ):
        host = host_of("flute")
        host.state.channels = channels
        host.send(b"\x90\x3c\x64", 0)
        np.testing.assert_allclose(block_of(host, 3000), wanted, atol=1e-6)


def test_full_ring_delays_a_note_off_and_never_drops_it():
    host = host_of(dry("paper", release=0.005))
    host.send(b"\x90\x45\x64", 0)
    for value in range(3 * RING_CALLS):
        host.send(bytes([0xB0, 11, 100 + value % 20]), 0)
    host.send(b"\x80\x45\x00", 0)
    levels = [block_of(host, 128).std() for _ in range(80)]
    assert levels[30] > 0.02
    assert levels[-1] == 0
    assert host.has_caught_up


def test_edited_zones_take_over_a_held_note_in_phase():
    for key in range(72, 90, 3):
        host = host_of(dry("flute"))
        host.send(bytes([0x90, key, 100]), 0)
        level = block_of(host, 20000)[-480:, 0].std()
        host.change(Assignment.of(dry("horn")))
        assert block_of(host, 9600, now=1e9)[:, 0].reshape(-1, 240).std(axis=1).min() > level / 2


def test_new_build_takes_over_a_held_note_without_a_gap_or_a_click():
    for wait in range(0, 220, 20):  # the new wave may start at any phase of the old
        host = host_of(dry(REED, brightness=0))
        host.send(b"\x90\x39\x64", 0)
        before = block_of(host, 9600 + wait)[-480:, 0]
        host.change(Assignment.of(dry("bass", brightness=0)))
        audio = np.r_[before, block_of(host, 9600, now=1e9)[:, 0]]
        assert audio.reshape(-1, 240).std(axis=1).min() > 0.04
        assert roughness(audio) < 2e-3
        assert host.status().preset == "bass"


def test_callback_calls_nothing_but_the_core_and_the_clock():
    program = optimise(program_of([callback.on_block]), machine())
    assert "fence seq_cst" in str(program)
    needed = [each.name for each in program.functions if each.is_declaration]
    assert [name for name in needed if not name.startswith("llvm.")] == []


class Port(mido.ports.BaseInput):
    def arrive(self, *messages):
        self._messages.extend(mido.Message.from_hex(text, time) for text, time in messages)


def test_messages_keep_the_drivers_spacing_within_the_time_between_polls():
    port = Port()
    keyboard = Keyboard(port, 10.0)
    port.arrive(("90 3c 40", 0), ("90 3e 40", 0.003), ("90 40 40", 99))
    assert [time for time, _ in keyboard.poll(10.008)] == pytest.approx([10, 10.003, 10.008])


def test_only_controller_values_that_are_overtaken_are_dropped():
    port = Port()
    keyboard = Keyboard(port, 0)
    kept = ["b0 01 02", "90 3c 40", "b1 01 03", "b0 01 05", "b0 40 7f", "b0 40 00", "b0 40 7f"]
    port.arrive(*((text, 0) for text in ["b0 01 01", *kept[:2], "b0 01 04", *kept[2:]]))
    assert [message.hex(" ") for _, message in keyboard.poll(1)] == kept
    assert [message.hex(" ") for message in keyboard.parting_messages()] == [
        "80 3c 00",
        "b0 79 00",
        "b1 79 00",
    ]


@pytest.mark.parametrize(("greeting", "parting"), [("fe", ["80 3c 00"]), ("f8", [])])
def test_silence_lifts_keys_only_after_active_sensing(greeting, parting):
    port = Port()
    keyboard = Keyboard(port, 0)
    port.arrive((greeting, 0), ("90 3c 40", 0))
    assert [message.hex(" ") for _, message in keyboard.poll(0.1)] == ["90 3c 40"]
    port.arrive(("f8", 0))
    assert keyboard.poll(9) == keyboard.poll(9.3) == []
    assert [message.hex(" ") for _, message in keyboard.poll(9.6)] == parting
    assert keyboard.poll(20) == []


def test_device_is_chosen_by_part_of_its_name():
    names = [("Speakers", "MME"), ("Speakers", "Windows WASAPI"), ("USB", "MME"), ("USB 2", "MME")]
    choices = [Output(i, *name, 48000, 2, i == 3) for i, name in enumerate(names)]
    picks = [
        choose_output(choices, part).index for part in (None, "speak", "usb", "Speakers (MME)")
    ]
    assert picks == [3, 1, 2, 0]
    with pytest.raises(ValueError, match="Several audio outputs match"):
        choose_output(choices, "us")


def test_jack_means_the_server_and_not_the_detour_through_alsa():
    server = Output(1, "system", "JACK Audio Connection Kit", 48000, 2, True)
    assert choose_output([Output(0, "jack", "ALSA", 48000, 2, False), server], "JACK") == server


def test_status_line_shows_the_limiter_only_while_it_works(capsys):
    for volume, limited in ((0, False), (24, True)):
        host = LiveHost(Assignment.of(dry(REED)), RATE, volume=volume)
        host.state.pace.time = START
        host.send(b"\x90\x39\x64", 0)
        peak = np.abs(block_of(host, 9600)).max()
        StatusLine().show(host.status())
        assert ("limiter -" in capsys.readouterr().out) == limited == (0.6 < peak < 0.881)
