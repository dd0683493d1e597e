"""Headless Chromium and Firefox behind one interface. Neither can resolve a host, and all their requests are noted."""

import asyncio
import base64
import json
import os
import select
import shutil
import signal
import subprocess
import time
from contextlib import contextmanager

import aiohttp
import pytest

_PATIENCE_S = 90
_FLAGS = (
    "--headless",
    *(["--no-sandbox"] if os.geteuid() == 0 else []),
    "--disable-sync",
    "--hide-scrollbars",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--no-proxy-server",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-dev-shm-usage",
    "--host-resolver-rules=MAP * ~NOTFOUND",
    "--remote-debugging-pipe",
)
_PREFERENCES = {
    "network.dns.disabled": True,
    "network.proxy.type": 0,
    "network.trr.mode": 5,
    "network.connectivity-service.enabled": False,
    "network.captive-portal-service.enabled": False,
    "dom.ipc.processPrelaunch.enabled": False,
}


@contextmanager
def _started(names, command, **pipes):
    program = next(filter(None, map(shutil.which, names)), None)
    if program is None:
        pytest.skip(f"{names[0]} is not installed")
    with subprocess.Popen(command(program), **pipes, stderr=subprocess.DEVNULL, start_new_session=True) as process:
        try:
            yield process
        finally:
            os.killpg(process.pid, signal.SIGKILL)


@contextmanager
def chromium(folder):
    def command(program):  # it reads commands from descriptor 3 and answers on 4
        shell = ["sh", "-c", 'exec "$@" 3<&0 4>&1 0</dev/null 1>&2', "sh"]
        return [*shell, program, *_FLAGS, f"--user-data-dir={folder}", "about:blank"]

    names = ("chromium", "chromium-browser", "google-chrome")
    with _started(names, command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        yield _Chromium(process)


@contextmanager
def firefox(folder):
    def command(program):
        return [program, "--headless", "--no-remote", "--profile", folder, "--remote-debugging-port", "0"]

    async def connect(port):
        session = aiohttp.ClientSession()
        return session, await session.ws_connect(f"ws://127.0.0.1:{port}/session", max_msg_size=0)

    lines = (f"user_pref({json.dumps(name)}, {json.dumps(value)});\n" for name, value in _PREFERENCES.items())
    (folder / "user.js").write_text("".join(lines))
    server, deadline = folder / "WebDriverBiDiServer.json", time.monotonic() + _PATIENCE_S
    with _started(("firefox-esr", "firefox"), command, stdout=subprocess.DEVNULL) as process:
        while not (server.exists() and server.read_text().strip().endswith("}")):
            assert process.poll() is None and time.monotonic() < deadline, "Firefox does not start"
            time.sleep(0.1)
        loop = asyncio.new_event_loop()
        session, socket = loop.run_until_complete(connect(json.loads(server.read_text())["ws_port"]))
        try:
            yield _Firefox(loop, socket)
        finally:
            loop.run_until_complete(socket.close())
            loop.run_until_complete(session.close())
            loop.close()


class Page:
    """What a reader can do. A subclass speaks its browser's protocol."""

    def __init__(self):
        self._sent, self._events, self._envelope = 0, [], {}

    def _call(self, method, **parameters):
        self._sent += 1
        self._send(json.dumps({"id": self._sent, "method": method, "params": parameters, **self._envelope}))
        while (answer := self._read()).get("id") != self._sent:
            pass
        assert "error" not in answer, answer
        return answer["result"]

    def _read(self):
        self._events.append(json.loads(self._receive()))
        return self._events[-1]

    def _seen(self, method):
        return [event["params"] for event in self._events if event.get("method") == method]

    def open(self, path, fragment=""):
        for url in ("about:blank", path.resolve().as_uri() + fragment):
            self._events.clear()
            self._navigate(url)
        self.settle()

    def texts(self, selector):
        """Returns the texts of the elements that can be seen."""
        return self.value(f"{_visible(selector)}.map(element => element.innerText)")

    def click(self, selector, text=""):
        """Clicks with the mouse on the first visible element that holds `text`."""
        x, y = self.value(f"""(() => {{
            const element = {_visible(selector)}.find(element => element.innerText.includes({json.dumps(text)}));
            element.scrollIntoView({{block: "nearest"}});
            const box = element.getClientRects()[0];
            return [Math.round(box.x + box.width / 2), Math.round(box.y + box.height / 2)];
        }})()""")
        self._click(x, y)
        self.settle()

    def press(self, *keys):
        for key in keys:
            self._press(key)
            if len(key) > 1:
                self.settle()
        self.settle()

    def back(self):
        self.value("new Promise(done => { addEventListener('popstate', () => done()); history.back(); })")
        self.settle()

    def settle(self):
        self.value("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(() => done())))")

    def wait_for(self, selector):
        deadline = time.monotonic() + _PATIENCE_S
        while not self.texts(selector):
            assert time.monotonic() < deadline, f"no {selector} appeared"
            time.sleep(0.1)

    @property
    def requests(self):
        """The addresses other than the page's own that it asked for."""
        urls = (event["request"]["url"] for event in self._seen(self.REQUEST))
        own = self.value("location.href").partition("#")[0]
        return [url for url in urls if not url.startswith("data:") and url.partition("#")[0] != own]

    @property
    def complaints(self):
        return [event for method in self.COMPLAINTS for event in self._seen(method)]


class _Chromium(Page):
    """Speaks the DevTools protocol through a pipe."""

    REQUEST = "Network.requestWillBeSent"
    COMPLAINTS = (
        "Runtime.exceptionThrown",
        "Runtime.consoleAPICalled",
        "Log.entryAdded",
        "Page.javascriptDialogOpening",
    )
    KEYS = {"Enter": (13, "\r", 0), "Tab": (9, "", 0), "Shift+Tab": (9, "", 8)}

    def __init__(self, process):
        super().__init__()
        self._process, self._buffer = process, b""
        target = self._call("Target.createTarget", url="about:blank")["targetId"]
        self._envelope = {"sessionId": self._call("Target.attachToTarget", targetId=target, flatten=True)["sessionId"]}
        for domain in ("Page", "Runtime", "Network", "Log"):
            self._call(f"{domain}.enable")
        self.resize(1280, 800)

    def _send(self, text):
        self._process.stdin.write(text.encode() + b"\0")
        self._process.stdin.flush()

    def _receive(self):
        while b"\0" not in self._buffer:
            assert select.select([self._process.stdout], [], [], _PATIENCE_S)[0], "Chromium does not answer"
            chunk = os.read(self._process.stdout.fileno(), 2**20)
            assert chunk, "Chromium has ended"
            self._buffer += chunk
        line, _, self._buffer = self._buffer.partition(b"\0")
        return line

    def _navigate(self, url):
        self._call("Page.navigate", url=url)
        while not self._seen("Page.loadEventFired"):
            self._read()

    def _click(self, x, y):
        for kind in ("mousePressed", "mouseReleased"):
            self._call("Input.dispatchMouseEvent", type=kind, x=x, y=y, button="left", clickCount=1)

    def _press(self, key):
        code, text, modifiers = self.KEYS.get(key, (0, key, 0))
        what = {"key": key.removeprefix("Shift+"), "text": text, "windowsVirtualKeyCode": code, "modifiers": modifiers}
        for kind in ("keyDown", "keyUp"):
            self._call("Input.dispatchKeyEvent", type=kind, **what)

    def resize(self, width, height):
        self._call("Emulation.setDeviceMetricsOverride", width=width, height=height, deviceScaleFactor=1, mobile=False)

    def value(self, expression):
        answer = self._call("Runtime.evaluate", expression=expression, returnByValue=True, awaitPromise=True)
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def printed(self):
        return base64.b64decode(self._call("Page.printToPDF")["data"])


class _Firefox(Page):
    """Speaks WebDriver BiDi on the loopback."""

    REQUEST = "network.beforeRequestSent"
    COMPLAINTS = ("log.entryAdded", "browsingContext.userPromptOpened")
    KEYS = {"Enter": "\ue007", "Tab": "\ue004", "Shift+Tab": "\ue008\ue004"}

    def __init__(self, loop, socket):
        super().__init__()
        self._loop, self._socket = loop, socket
        self._call("session.new", capabilities={})
        self._context = self._call("browsingContext.create", type="tab")["context"]
        self._call("session.subscribe", events=[self.REQUEST, *self.COMPLAINTS], contexts=[self._context])
        self.resize(1280, 800)

    def _send(self, text):
        self._loop.run_until_complete(self._socket.send_str(text))

    def _receive(self):
        return self._loop.run_until_complete(self._socket.receive_str(timeout=_PATIENCE_S))

    def _navigate(self, url):
        self._call("browsingContext.navigate", context=self._context, url=url, wait="complete")

    def _act(self, device, actions):
        self._call(
            "input.performActions", context=self._context, actions=[{"type": device, "id": device, "actions": actions}]
        )

    def _click(self, x, y):
        presses = [{"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp")]
        self._act("pointer", [{"type": "pointerMove", "x": x, "y": y}, *presses])

    def _press(self, key):
        self._act(
            "key", [{"type": kind, "value": part} for kind in ("keyDown", "keyUp") for part in self.KEYS.get(key, key)]
        )

    def resize(self, width, height):
        self._call("browsingContext.setViewport", context=self._context, viewport={"width": width, "height": height})

    def value(self, expression):
        script = f"Promise.resolve({expression}).then(value => JSON.stringify(value ?? null))"
        answer = self._call("script.evaluate", expression=script, target={"context": self._context}, awaitPromise=True)
        assert answer["type"] == "success", answer
        return json.loads(answer["result"]["value"])

    def printed(self):
        return base64.b64decode(self._call("browsingContext.print", context=self._context)["data"])


def _visible(selector):
    return f"[...document.querySelectorAll({json.dumps(selector)})].filter(element => element.checkVisibility())"
