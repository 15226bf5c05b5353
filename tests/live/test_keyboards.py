"""Inputs as CoreMIDI, WinMM and ALSA present them, through a stand-in for RtMidi's binding."""

import sys
from types import SimpleNamespace

import pytest

from rbfsynth import RbfsynthError, RbfsynthWarning
from rbfsynth.live import patchbay
from rbfsynth.live.keyboards import Keyboards
from rbfsynth.live.midi_driver import Driver

ON, OFF = [0x90, 60, 100], [0x80, 60, 0]


class System:
    """A device is a list of the clients that have it open, and has a name in UTF-8."""

    def __init__(self, api, names):
        self.api, self.devices = api, [(name, []) for name in names]
        self.before_naming = self.before_opening = self.before_reading = lambda: None

    def get_compiled_api_by_name(self, name):
        return name

    def MidiIn(self, *_):  # the binding's own name for it
        queue = []

        def name(place):
            self.before_naming()
            raw = self.devices[place][0].encode()
            return (
                f"{raw.decode('latin-1')} {place}"
                if self.api == "winmm"
                else raw.decode("mac_roman")
            )

        def open_port(place, _):
            self.before_opening()
            self.devices[place][1].append(queue)

        def close_port():
            for _, clients in self.devices:
                clients[:] = [client for client in clients if client is not queue]

        def get_message():
            self.before_reading()
            return (queue.pop(0), 0.0) if queue else None

        return SimpleNamespace(
            get_port_count=lambda: len(self.devices),
            get_port_name=name,
            open_port=open_port,
            close_port=close_port,
            get_message=get_message,
            delete=lambda: None,
            ignore_types=lambda *_: None,
        )

    def press(self, place):
        for queue in self.devices[place][1]:
            queue.append(ON)

    def opened(self):
        return [len(clients) for _, clients in self.devices]


@pytest.fixture
def plugged(monkeypatch):
    def plug(api, *names, wanted=None):
        monkeypatch.setitem(sys.modules, "rtmidi", system := System(api, names))
        system.user = keyboards = Keyboards(Driver(api), wanted)  # or its ports would close
        keyboards.scan()
        return system, keyboards

    return plug


def heard(keyboards):
    messages = []
    keyboards.poll(lambda message, _: messages.append(list(message)))
    return messages


def once(action):
    actions = [action]
    return lambda: actions and actions.pop()()


def fail():
    raise OSError


def test_two_keyboards_of_one_model_each_open_once(plugged):
    system, keyboards = plugged("coremidi", "Keys")
    system.press(0)
    assert heard(keyboards) == [ON]
    system.devices.insert(0, ("Keys", []))
    keyboards.scan()
    assert (keyboards.names, system.opened(), heard(keyboards)) == (["Keys", "Keys #2"], [1, 1], [])
    del system.devices[0]
    keyboards.scan()
    assert (system.opened(), heard(keyboards)) == ([1], [OFF])
    assert plugged("coremidi", "Keys", "Keys", wanted="#2")[0].opened() == [0, 1]


@pytest.mark.parametrize("wanted", [None, "keys 49", "Keys 49 1"])
def test_on_windows_unplugging_another_device_lifts_no_keys(plugged, wanted):
    system, keyboards = plugged("winmm", "Pads", "Keys 49", wanted=wanted)
    system.press(1)
    assert heard(keyboards) == [ON]
    del system.devices[0]
    keyboards.scan()
    assert (keyboards.names, system.opened(), heard(keyboards)) == (["Keys 49"], [1], [])


@pytest.mark.parametrize("api", ["winmm", "coremidi"])
def test_names_keep_their_accents(plugged, api):
    names = "Clavier numérique", "鍵盤"
    assert plugged(api, *names)[1].names == list(names)
    assert plugged(api, *names, wanted="NUME\N{COMBINING ACUTE ACCENT}R")[0].opened() == [1, 0]


def test_a_port_that_goes_while_others_are_named_or_opened_harms_none(plugged):
    system, keyboards = plugged("coremidi", "A", "B", "Keys", wanted="Keys")
    system.press(2)
    system.before_naming = once(lambda: system.devices.pop(0))
    keyboards.scan()
    assert heard(keyboards) == [ON]
    system.devices += [("Keys too", []), ("C", [])]
    system.before_opening = once(lambda: system.devices.pop(0))
    keyboards.scan()
    assert system.opened() == [1, 1, 0]


def test_no_error_of_the_driver_ends_a_performance(plugged):
    system, keyboards = plugged("coremidi", "Keys")
    system.press(0)
    heard(keyboards)
    system.before_reading = system.before_opening = fail
    assert heard(keyboards) == []
    with pytest.warns(RbfsynthWarning, match="Cannot open") as warnings:
        for _ in range(9):
            keyboards.scan()
    assert (len(warnings), heard(keyboards)) == (1, [OFF])
    system.before_reading = system.before_opening = lambda: None
    keyboards.scan()
    system.press(0)
    assert heard(keyboards) == [ON]


def test_a_driver_that_fails_only_on_first_use_does_not_count_as_answering(plugged):
    system, _ = plugged("coremidi")
    system.devices = None
    with pytest.raises(RbfsynthError, match="No MIDI driver answers"):
        Driver()


def test_alsas_list_of_clients_gives_our_ports_sources(tmp_path, monkeypatch):
    monkeypatch.setattr(patchbay, "_ALSA_CLIENTS", tmp_path / "clients")
    assert patchbay.alsa_connections() == {}
    (tmp_path / "clients").write_text(
        'Client  24 : "Keys" [Kernel]\n  Port   0 : "Keys" (RWeX)\n    Connected From: 130:0\n'
        'Client 128 : "rbfsynth" [User Legacy]\n  Port   0 : "rbfsynth" (-We-) [Out]\n'
        "    Connected From: 24:0[r:0], 131:2\n"
        'Client 129 : "rbfsynth-in" [User]\n  Port   0 : "in" (-We-)\n'
    )
    assert patchbay.alsa_connections() == {"128:0": {"24:0", "131:2"}, "129:0": set()}
