import pytest

from rbfsynth import RbfsynthError
from rbfsynth.formats.sfz import read_sfz

PLAIN = """<control> default_path=samples/
<group> lovel=1 hivel=63
<region> sample=soft c4.wav pitch_keycenter=60
<group> lovel=64
<region> sample=loud.wav key=c#4
"""


@pytest.fixture
def regions(tmp_path):
    (tmp_path / "samples").mkdir()
    for name in ("soft c4.wav", "loud.wav"):
        (tmp_path / "samples" / name).touch()
    (tmp_path / "loud.sfz").write_text("<region> sample=$NAME.wav key=c#4")

    def read(text):
        (tmp_path / "a.sfz").write_bytes(text if isinstance(text, bytes) else text.encode())
        found = read_sfz(tmp_path / "a.sfz")
        return [
            (r.path.name.lower(), r.path.exists(), r.key, r.velocity, r.unusable) for r in found
        ]

    return read


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        PLAIN.replace("\n", " "),
        PLAIN.replace("\n", "\r\n").encode("utf-16"),
        PLAIN.replace("> ", ">").replace("samples/", "Samples\\").replace("loud", "LOUD"),
        PLAIN.replace(" pitch", " // key=1\n/* <region> sample=x\n*/ pitch"),
        PLAIN.replace("<group> lovel=1 ", "<global> hivel=9 <master> hivel=127 <group> lovel=1 "),
        PLAIN.replace(
            "<region> sample=loud.wav key=c#4", '#define $NAME loud\n#include "loud.sfz"'
        ),
        PLAIN + "<effect> type=reverb <curve> v000=0 <region> sample=loud.wav key=70",
    ],
)
def test_instrument_as_people_write_it(regions, text):
    assert regions(text) == [("soft c4.wav", True, 60, 32, None), ("loud.wav", True, 61, 95, None)]


@pytest.mark.parametrize(
    ("opcodes", "why"),
    [
        ("sample=*sine", "generator"),
        ("sample=a.wav trigger=release", "trigger=release"),
        ("sample=a.wav on_locc64=127", "controller"),
        ("sample=a.wav sw_last=25 sw_default=24", "key switch"),
    ],
)
def test_what_is_no_notes_own_sample(regions, opcodes, why):
    assert why in regions(f"<region> {opcodes}")[0][-1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("hello", "a.sfz has no <region>"),
        ('#include "a.sfz"', "includes itself"),
        ('#include "gone.sfz"', "gone.sfz: no such file"),
        ("#define $A xxxxxxxx\n" + "#define $A $A$A$A$A\n" * 30, "over 8 MB"),
        ("<region> sample=a.wav\n" * 20001, "over 20,000 regions"),
    ],
    ids=lambda text: text[:20],
)
def test_mistake_is_named(regions, text, message):
    with pytest.raises(RbfsynthError, match=message):
        regions(text)
