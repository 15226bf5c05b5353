"""What a user does on the page."""

import pytest

MINE = "# Mine\nrelease: 0.1  # short\nmap:\n  s1: -2.0   # the drive\nreverb: 0\n"


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def wait_until(page, condition):
    for _ in range(300):
        if page.evaluate(condition):
            return
        page.wait_for_timeout(50)
    pytest.fail(condition)


def drag(page, handle, across, down):
    box = page.get_by_label(handle, exact=True).locator("circle").bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + across, y + down, steps=8)
    page.mouse.up()


def drag_in(page, path):
    """A file or a folder, from the desktop, by the browser's own input."""
    carried = {"items": [], "files": [str(path)], "dragOperationsMask": 1}
    browser = page.context.new_cdp_session(page)
    for step in ("dragEnter", "dragOver", "drop"):
        browser.send("Input.dispatchDragEvent", {"type": step, "x": 600, "y": 300, "data": carried})


def pick(page, folder):
    page.set_input_files("#upload-folder", folder)
