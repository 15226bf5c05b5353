"""One open page: its engine, its edits, and the pictures that follow them."""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Any

from starlette.websockets import WebSocket, WebSocketDisconnect

from rbfsynth.engine.assignment import Assignment
from rbfsynth.engine.host import Host
from rbfsynth.errors import RbfsynthError
from rbfsynth.preset.editing import with_value
from rbfsynth.preset.parameters import SLOPES, parameter_named
from rbfsynth.preset.preset import Preset, document_of, preset_from_text, traits_of
from rbfsynth.studio import views
from rbfsynth.studio.workers import Workers

BLOCK = 256  # frames; the page asks for one as it finishes one
_VOICES = 32
_AT_REST = 0.4  # seconds with no edit, before the plane is worked out


class Connection:
    def __init__(self, socket: WebSocket, workers: Workers) -> None:
        self._socket, self._workers = socket, workers
        self._text, self._preset, self._key = "", Preset.load("clarinet"), 57
        self._host = Host(Assignment.of(self._preset), int(socket.query_params["rate"]), _VOICES)
        self._edits: asyncio.Queue[dict[str, Any]] = asyncio.Queue()
        self._look_is_old, self._plane_is_old = asyncio.Event(), asyncio.Event()
        self._plane_of: object = None

    async def serve(self) -> None:
        await self._socket.accept()
        tasks = [
            asyncio.create_task(self._repeat(job)) for job in (self._edit, self._look, self._plane)
        ]
        try:
            with suppress(WebSocketDisconnect):
                async for message in self._socket.iter_json():
                    await self._take(message)
        finally:
            for task in tasks:
                task.cancel()

    async def _take(self, message: dict[str, Any]) -> None:
        match message:
            case {"type": "more"}:
                await self._socket.send_bytes(self._host.process(BLOCK).tobytes())
            case {"type": "midi", "data": list(data)}:
                self._host.post(0, bytes(data))
                if len(data) == 3 and data[0] >> 4 == 9 and data[2] and data[1] != self._key:
                    self._key = min(max(data[1], 21), 108)
                    self._look_is_old.set()
            case {"type": "edit"}:
                self._edits.put_nowait(message)

    async def _repeat(self, job: Callable[[], Awaitable[None]]) -> None:
        with suppress(WebSocketDisconnect):
            while True:
                try:
                    await job()
                except RbfsynthError as error:
                    await self._socket.send_json({"type": "notice", "text": str(error)})

    async def _edit(self) -> None:
        edit = await self._edits.get()

        def prepare() -> tuple[str, Preset, Any]:
            if edit["text"] != self._text:
                preset_from_text(edit["text"], edit["file"])  # only valid text can be edited
            text = _edited(edit["text"], edit["changes"])
            preset = preset_from_text(text, edit["file"])
            return text, preset, self._host.slots.prepare(Assignment.of(preset))

        try:
            self._text, self._preset, fitted = await asyncio.to_thread(prepare)
        except RbfsynthError as error:
            await self._socket.send_json({"type": "refused", "id": edit["id"], "text": str(error)})
            return
        self._host.adopt(Assignment.of(self._preset), fitted)
        self._look_is_old.set()
        self._plane_is_old.set()
        outline = views.outline(self._preset)
        await self._socket.send_json(
            {"type": "preset", "id": edit["id"], "text": self._text, **outline}
        )

    async def _look(self) -> None:
        await self._look_is_old.wait()
        self._look_is_old.clear()
        look = await self._workers.looks.run(views.look, self._preset, self._key)
        await self._socket.send_json({"type": "look", **look})

    async def _plane(self) -> None:
        await self._plane_is_old.wait()
        if (wanted := self._shape()) != self._plane_of:
            self._plane_of = None
            await self._socket.send_json({"type": "plane", "regimes": None})
        while self._plane_is_old.is_set():
            self._plane_is_old.clear()
            await asyncio.sleep(_AT_REST)
        if wanted != self._shape():
            self._plane_is_old.set()
        elif wanted != self._plane_of and not traits_of(self._preset).decays:
            plane = await self._workers.planes.run(views.plane, self._preset)
            if wanted == self._shape():
                self._plane_of = wanted
                await self._socket.send_json({"type": "plane", **plane})

    def _shape(self) -> object:
        """All that the plane depends on."""
        document = document_of(self._preset)
        return document.map.fixed_points, document.map.points, document.filter, document.kind


def _edited(text: str, changes: dict[str, Any]) -> str:
    for name, value in changes.items():
        in_map = name in ("fixed_points", "points") or parameter_named(name).name in SLOPES
        text = with_value(text, ("map", name) if in_map else (name,), value)
    return text
