"""Times a drag of each kind of handle to the change in a held note, in Chromium on loopback.

With a path, it also saves a screenshot there.
"""

import tempfile
from pathlib import Path

import click
import numpy as np
from playwright.sync_api import Page

from scripts.studio_rig import chromium, open_page, studio_url

_BENT = "map: {}\noutput: {points: [[-1, -1], [-0.4, -0.4], [0.4, 0.4], [1, 1]]}\n"
_DRAGS = (
    ("clarinet", "S1", 30, -35),
    ("clarinet", "Point at 1", 0, 20),
    ("clarinet", "Filter cutoff", -120, 0),
    ("clarinet", "Resonance 2", 10, -10),
    ("cello", "Harmonic 2", 0, -15),
    ("bent.yaml", "Output point at 0.4", 10, 35),
    ("orbit", "Sample 2", 0, 40),
    ("piano", "Partial 2", 0, -10),
    ("piano", "Decay 2", 0, 10),
)
_TRIALS = 8
# From the pointer's own time stamp. Eleven periods of A4 are 1,200 samples. A struck note never
# repeats, so there the sign is that it starts again.
_STOPWATCH = """(isStruck) => { window.delay = new Promise((done, failed) => {
  setTimeout(() => failed(new Error("The sound did not change.")), 3000);
  addEventListener("pointermove", ({ timeStamp }) => {
    const before = level(1200), watch = setInterval(() => {
      const wave = heard(1328), now = wave.slice(1200), size = Math.hypot(...now) / Math.sqrt(128);
      const change = Math.hypot(...now.map((sample, at) => sample - wave[at])) / Math.sqrt(128);
      if (isStruck ? size < 2 * before : change < before / 10 || now.includes(0)) return;
      clearInterval(watch);
      done(performance.now() - timeStamp);
    }, 2);
  }, { once: true, capture: true });
}); }"""


def _choose(page: Page, name: str) -> None:
    page.get_by_role("button", name=name, exact=True).click()
    page.wait_for_timeout(500)
    page.locator("#yaml[aria-busy=false]").wait_for()


def _delay(page: Page, handle: str, across: int, down: int) -> float:
    is_struck = page.locator("#decay").is_visible()
    page.wait_for_timeout(1200 if is_struck else 700)
    box = page.get_by_label(f"{handle} handle", exact=True).locator("circle").bounding_box()
    assert box is not None
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.evaluate(_STOPWATCH, is_struck)
    page.mouse.move(x + across, y + down)
    delay = float(page.evaluate("delay"))
    page.mouse.up()
    page.click("#undo")
    page.locator("#yaml[aria-busy=false]").wait_for()
    return delay


@click.command(help=__doc__)
@click.argument("screenshot", required=False)
def main(screenshot: str | None) -> None:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "bent.yaml").write_text(_BENT)
        with studio_url("cello", folder=Path(folder)) as url, chromium() as browser:
            page = open_page(browser, url, color_scheme="dark")
            page.click("#hold")
            if screenshot:
                page.locator("#plane rect").first.wait_for(timeout=120_000)
                page.screenshot(path=screenshot)
            for preset, handle, across, down in _DRAGS:
                _choose(page, preset)
                for slider in ("reverb", "noise", "vibrato"):
                    page.get_by_label(slider, exact=True).press("Home")
                _choose(page, "A4")
                # A new value each time, so that no fit is cached.
                delays = [_delay(page, handle, across - n, down + n // 2) for n in range(_TRIALS)]
                median, worst = np.median(delays), max(delays)
                print(f"{preset:10}{handle:22}median {median:3.0f} ms, worst {worst:3.0f} ms")
            buffers = page.evaluate("1000 * (ear.context.baseLatency + ear.context.outputLatency)")
    print(f"The browser reports {buffers:.0f} ms more on the way to its speakers.")


if __name__ == "__main__":
    main()
