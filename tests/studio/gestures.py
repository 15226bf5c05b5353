"""What a user does on the page."""

import base64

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


def drop(page, path):
    carried = page.evaluate_handle(
        """([name, data]) => {
          const carried = new DataTransfer();
          carried.items.add(new File([Uint8Array.from(atob(data), (c) => c.charCodeAt())], name));
          return carried;
        }""",
        [path.name, base64.b64encode(path.read_bytes()).decode()],
    )
    page.dispatch_event("#map", "drop", {"dataTransfer": carried})
