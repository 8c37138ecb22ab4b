"""JupyterLab and a static host on loopback, in Chromium: for the tests and the benchmark."""

import json
import os
import secrets
import shutil
import socket
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

import nbformat

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "chrome"))), None)
NO_BROWSER = "no chromium, chromium-browser or chrome on PATH"
_PATIENCE = 240  # seconds
_SETTINGS = {
    "notebook-extension/tracker": {"windowingMode": "none"},  # keep every cell in the page
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
}
RAW_MATHS = r"""selector => [...document.querySelectorAll(selector)]
    .flatMap(node => {
        const copy = node.cloneNode(true);
        copy.querySelectorAll('mjx-container, code, pre, style').forEach(n => n.remove());
        return copy.textContent.match(/\$[^$]+\$|\\[a-zA-Z]{2,}/g) ?? [];
    })"""
_KERNEL_READY = """() => {
    const kernel = window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel;
    return kernel?.connectionStatus === 'connected' && kernel.status === 'idle';
}"""


@dataclass(frozen=True)
class Lab:
    """A running server, the temporary `folder` that it serves, and a browser."""

    folder: Path
    address: str
    token: str
    browser: Any

    def write(self, name: str, cells: list[str]) -> None:
        notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(c) for c in cells])
        notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
        nbformat.write(notebook, self.folder / name)

    @contextmanager
    def open(self, name: str) -> Iterator[Any]:
        """Open a notebook of the folder in a laptop's window, with a new kernel."""
        page = self.browser.new_page(viewport={"width": 1366, "height": 768})
        page.set_default_timeout(_PATIENCE * 1000)
        try:
            page.goto(f"{self.address}doc/tree/{name}?token={self.token}")
            page.wait_for_function(_KERNEL_READY, polling=200)
            yield page
            page.evaluate("() => jupyterapp.shell.currentWidget.sessionContext.shutdown()")
        finally:
            page.close()

    @contextmanager
    def run(self, name: str) -> Iterator[Any]:
        """The same, and run all its cells."""
        with self.open(name) as page:
            for command in ("notebook:clear-all-cell-outputs", "notebook:run-all-cells"):
                page.evaluate("async name => { await jupyterapp.commands.execute(name) }", command)
            yield page


def own_settings(home: Path, token: str) -> dict[str, str]:
    """An environment in which a server reads and writes none of the user's own Jupyter settings."""
    return os.environ | {
        "JUPYTER_TOKEN": token,
        "JUPYTER_CONFIG_DIR": str(home / "config"),
        "JUPYTER_DATA_DIR": str(home / "data"),
        "JUPYTER_RUNTIME_DIR": str(home / "runtime"),
        "IPYTHONDIR": str(home / "ipython"),
    }


@contextmanager
def chromium() -> Iterator[Any]:
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        no_network = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost"
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=[no_network])


class _Files(SimpleHTTPRequestHandler):
    def end_headers(self) -> None:
        self.send_header("Access-Control-Allow-Origin", "*")
        super().end_headers()

    def handle(self) -> None:
        with suppress(ConnectionError):  # the page gave up its downloads
            super().handle()

    def log_message(self, *_: Any) -> None:
        pass


@contextmanager
def static_host(folder: Path) -> Iterator[str]:
    """Serve `folder`, and give its address."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(_Files, directory=folder)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/"
        finally:
            server.shutdown()


@contextmanager
def reader(browser: Any, width: int = 1366, **options: Any) -> Iterator[Any]:
    """A page that lists its `requests`. It must raise no error, and ask nothing of the outside."""
    viewport = {"width": width, "height": 844 if width < 600 else 768}
    with browser.new_context(viewport=viewport, reduced_motion="reduce", **options) as context:
        page, errors = context.new_page(), []
        page.set_default_timeout(_PATIENCE * 1000)
        page.requests = []
        context.on("request", lambda request: page.requests.append(request.url))
        page.on("pageerror", lambda error: errors.append(error))
        yield page
    inside = ("file:", "blob:", "data:", "http://127.0.0.1:")
    assert errors + [url for url in page.requests if not url.startswith(inside)] == []


def make_live(form: Any) -> None:
    """Press an explorer's button in the book, and wait for its first live picture."""
    form.get_by_role("button", name="Make it live").click()
    form.locator("canvas:visible, .live-failed").wait_for()
    assert form.locator(".live-failed").all_text_contents() == []


def address(server: subprocess.Popen, home: Path) -> str:
    """Wait for the server to say which port it was given, and to listen there."""
    for _ in range(10 * _PATIENCE):
        if server.poll() is not None:
            break
        for file in (home / "runtime").glob("jpserver-*.json"):
            with suppress(ConnectionRefusedError, json.JSONDecodeError):
                about = json.loads(file.read_text())
                socket.create_connection(("127.0.0.1", about["port"])).close()
                return about["url"]
        time.sleep(0.1)
    raise RuntimeError(f"JupyterLab did not start:\n{(home / 'log').read_text()}")


@contextmanager
def jupyter_lab() -> Iterator[Lab]:
    with tempfile.TemporaryDirectory() as temporary:
        home, token = Path(temporary), secrets.token_hex(24)
        (folder := home / "served").mkdir()
        for plugin, values in _SETTINGS.items():
            file = home / f"config/lab/user-settings/@jupyterlab/{plugin}.jupyterlab-settings"
            file.parent.mkdir(parents=True)
            file.write_text(json.dumps(values))
        environment = own_settings(home, token)
        options = [
            "--no-browser",
            "--allow-root",
            "--ip=127.0.0.1",
            "--port=0",
            "--expose-app-in-browser",
            "--LabApp.extension_manager=readonly",
        ]
        command = [sys.executable, "-m", "jupyterlab", *options]
        with (home / "log").open("w") as log:
            server = subprocess.Popen(command, cwd=folder, env=environment, stdout=log, stderr=log)
        try:
            with chromium() as browser:
                yield Lab(folder, address(server, home), token, browser)
        finally:
            server.terminate()
            server.wait()
