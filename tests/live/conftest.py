import ctypes.util
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from contextlib import ExitStack, closing
from pathlib import Path

import pytest

from scripts.jack_rig import Probe, environment, jack_server, wait_for

SERVER = f"rbfsynth-tests-{os.environ.get('PYTEST_XDIST_WORKER', 'alone')}"


class Player:
    """The real command, in a process of its own."""

    def __init__(self, words, folder, before, env, stdin):
        program = f"{before}\nfrom rbfsynth.__main__ import main\nmain()"
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        self.process = subprocess.Popen(
            [sys.executable, "-c", program, *map(str, words)],
            cwd=folder,
            env=env,
            stdin=stdin,
            **pipes,
        )
        self.out, self.err = [], []
        self._readers = [
            threading.Thread(target=lines.extend, args=[pipe])
            for lines, pipe in ((self.out, self.process.stdout), (self.err, self.process.stderr))
        ]
        for reader in self._readers:
            reader.start()

    def said(self, text):
        return sum(text in line for line in self.out + self.err)

    def wait_to_say(self, text, times=1):
        wait_for(lambda: self.said(text) >= times or self.process.poll() is not None, text, 120)
        assert self.said(text) >= times, self.out + self.err
        return self

    def finish(self, stop=signal.SIGINT):
        if stop:
            self.process.send_signal(stop)
        code = self.process.wait(10 if stop else 120)
        for reader in self._readers:
            reader.join()
        self.process.stdout.close()
        self.process.stderr.close()
        assert not self.said("Traceback"), self.err
        return code


class Rig:
    server_name = SERVER

    def __init__(self, folder, stack):
        self._folder, self._stack, self.env = folder, stack, environment(SERVER)

    def server(self, **options):
        return self._stack.enter_context(jack_server(SERVER, patient=True, **options))

    def keyboard(self, name="probe"):
        return self._stack.enter_context(closing(Probe(SERVER, name)))

    def run(self, *words, before="", stdin=subprocess.DEVNULL):
        player = Player(words, self._folder, before, self.env, stdin)
        self._stack.callback(player.process.kill)
        self._stack.callback(player.finish)
        return player

    def play(self, *words, **how):
        return self.run("play", *words, **how).wait_to_say("Ready")


def require(present, reason):
    if not present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


@pytest.fixture
def rig(tmp_path):
    require(
        shutil.which("jackd") and ctypes.util.find_library("portaudio"),
        "live tests need JACK and PortAudio (Debian: jackd2, libportaudio2)",
    )
    with ExitStack() as stack:
        yield Rig(tmp_path, stack)


@pytest.fixture
def pulseaudio(rig):
    """A private server, as ALSA's default output. Its sink is named null."""
    require(
        shutil.which("pulseaudio") and any(Path("/usr/lib").rglob("libasound_module_pcm_pulse.so")),
        "this test needs PulseAudio behind ALSA (Debian: pulseaudio, libasound2-plugins)",
    )
    with tempfile.TemporaryDirectory() as folder:  # short enough for a socket's name
        socket, alsa = Path(folder, "socket"), Path(folder, "alsa.conf")
        alsa.write_text("pcm.default { type pulse }")
        rig.env |= {"PULSE_SERVER": f"unix:{socket}", "ALSA_CONFIG_PATH": str(alsa)}
        rig.env |= {f"PULSE_{name}_PATH": folder for name in ("RUNTIME", "STATE")}
        rig.env |= {"PULSE_COOKIE": f"{folder}/cookie", "JACK_DEFAULT_SERVER": f"{SERVER}-none"}
        listener = f"module-native-protocol-unix socket={socket} auth-cookie={folder}/cookie"
        modules = ["-L", "module-null-sink norewinds=1", "-L", listener]
        command = ["pulseaudio", "-n", "--daemonize=no", "--exit-idle-time=-1", *modules]
        with subprocess.Popen(command, env=rig.env, stderr=subprocess.DEVNULL) as server:
            try:
                wait_for(socket.exists, "PulseAudio")
                yield server
            finally:
                server.kill()
