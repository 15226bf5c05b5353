"""Builds for other systems and older processors, under Wine and qemu where those can run them."""

import hashlib
import os
import platform
import plistlib
import shutil
import struct
import subprocess

import pytest
from hosting import (
    IDS,
    PROGRAM,
    Host,
    assert_same,
    build_host,
    every_format,
    library_in,
    need,
    phrase,
    script,
)

from rbfsynth.plugin.toolchain import find_zig

pytestmark = [
    pytest.mark.thorough,
    pytest.mark.skipif(platform.machine() != "x86_64", reason="these emulate from x86-64"),
]
BANK = "cello", "clarinet", "piano", "drums"
EVENTS = [(frame + 40000 * n + 2, message) for n in range(4) for frame, message in phrase(48000)]
EVENTS += [
    each for n in range(4) for each in ((40000 * n, PROGRAM, n), (40000 * n + 1, IDS["noise"], 0.5))
]
LINES = *script(EVENTS, 170000, sizes=(333, 1025)), "list", "save state"


def assert_as_on_linux(other, bundle, host, own):
    expected, said = host.run(own, *LINES)
    state = (host.folder / "state").read_bytes()
    sound, seen = other.run(bundle, *LINES)
    assert_same(sound, expected)
    assert [seen[word] for word in ("name", "id", "parameter")] == [
        said[w] for w in ("name", "id", "parameter")
    ]
    assert (other.folder / "state").read_bytes()[:16] == state[:16]


@pytest.fixture(scope="module")
def windows(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wine")
    wine = (
        "env",
        f"WINEPREFIX={folder / 'prefix'}",
        "WINEDEBUG=-all",
        "WINEDLLOVERRIDES=mscoree,mshtml=",
    )
    need(shutil.which("wine"), "Wine")
    yield Host(folder, *wine, "wine", build_host(folder, "x86_64-w64-mingw32-gcc"))
    subprocess.run([*wine, "wineserver", "-k"], check=False)


@pytest.fixture(scope="module")
def arm(tmp_path_factory):
    folder, root = tmp_path_factory.mktemp("arm"), "/usr/aarch64-linux-gnu"
    need(
        shutil.which("qemu-aarch64-static") and os.access(root, os.R_OK),
        "qemu and libc6-arm64-cross",
    )
    program = build_host(folder, find_zig(), "cc", "-target", "aarch64-linux-gnu")
    return Host(folder, "qemu-aarch64-static", "-cpu", "cortex-a53", "-L", root, program)


@every_format
def test_windows_build_under_wine(windows, host, plugin_of, kind):
    bundle = plugin_of(*BANK, target="windows-x86_64")[kind]
    assert kind == "clap" or library_in(bundle) == bundle / "Contents/x86_64-win" / bundle.name
    assert_as_on_linux(windows, bundle, host, plugin_of(*BANK)[kind])


@every_format
def test_arm_build_under_qemu(arm, host, plugin_of, kind):
    assert_as_on_linux(
        arm, plugin_of(*BANK, target="linux-arm64")[kind], host, plugin_of(*BANK)[kind]
    )


@every_format
def test_an_old_processor_gets_a_slower_path_and_an_older_one_a_refusal(host, plugin_of, kind):
    qemu, bundle = need(shutil.which("qemu-x86_64-static"), "qemu"), plugin_of(*BANK)[kind]
    for cpu in ("Nehalem", "SandyBridge"):
        assert_as_on_linux(
            Host(host.folder, qemu, "-cpu", cpu, *host.command), bundle, host, bundle
        )
    with pytest.raises(AssertionError, match=r"\(1, .*failed .*(init|create_instance)"):
        Host(host.folder, qemu, "-cpu", "core2duo", *host.command).run(bundle)


def load_commands(library):
    at = 32
    for _ in range(struct.unpack_from("<I", library, 16)[0]):
        kind, size = struct.unpack_from("<2I", library, at)
        yield kind, library[at + 8 : at + size]
        at += size


@pytest.mark.parametrize(
    ("target", "cpu"), [("macos-x86_64", 0x1000007), ("macos-arm64", 0x100000C)]
)
def test_mac_bundles_are_well_formed(plugin_of, target, cpu):
    """Nothing here can run them."""
    for bundle in plugin_of("cello", name="a <&> é", target=target).values():
        properties = plistlib.loads((bundle / "Contents/Info.plist").read_bytes())
        library = (bundle / "Contents/MacOS" / properties["CFBundleExecutable"]).read_bytes()
        assert (properties["CFBundleName"], struct.unpack_from("<2I", library)) == (
            "a <&> é",
            (0xFEEDFACF, cpu),
        )
        commands = list(load_commands(library))
        needed = [body[16:].strip(b"\0") for kind, body in commands if kind == 0xC]
        assert needed == [b"/usr/lib/libSystem.B.dylib"]
        assert all(name in library for name in (b"clap_entry", b"GetPluginFactory", b"bundleEntry"))
        if target == "macos-arm64":  # which loads nothing whose pages differ from their signature
            (start,) = struct.unpack_from("<I", dict(commands)[0x1D])
            directory = library[start + struct.unpack_from(">I", library, start + 16)[0] :]
            first, _, _, count, limit, *_, bits = struct.unpack_from(">5I4B", directory, 16)
            pages = [library[at : min(at + 2**bits, limit)] for at in range(0, limit, 2**bits)]
            assert limit == start
            assert directory[first : first + 32 * count] == b"".join(
                hashlib.sha256(p).digest() for p in pages
            )
