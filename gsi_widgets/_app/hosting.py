"""Voila as the app needs it: on loopback, behind a token, offline, and with no kernel left over."""

import re
import secrets
import sys
import threading
import webbrowser
from pathlib import Path
from typing import Any

from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from traitlets.config import Config
from voila.app import Voila
from voila.tornado.handler import TornadoVoilaHandler

# The socket drops a larger message without a word. It is set far above the upload limit,
# so that a file over that limit arrives and can be refused with a reason.
_MOST_MESSAGE_BYTES = 1024**3

# A page that crashes, or is left while it loads, never asks for its kernel to be stopped.
_ORPHAN_SECONDS = 120

# Voila's template links to a copy of the icon font, which its scripts bring along anyway.
_OUTSIDE_LINK = re.compile(r'<link\b[^>]*\bhref="https?://[^>]*>')

# The browser then refuses other hosts on every page, the error pages included.
_POLICY = "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:; frame-ancestors 'self'"


def host(notebook: Path, port: int, theme: str, *, browse: bool) -> None:
    """Serve a notebook until interrupted."""
    config = Config()
    config.VoilaConfiguration.kernel_spec_manager_class = _ThisPython
    config.MappingKernelManager.cull_idle_timeout = _ORPHAN_SECONDS
    config.MappingKernelManager.cull_interval = 10
    config.MappingKernelManager.cull_connected = False
    server = _Server(config=config, config_file_paths=[])
    server.initialize([str(notebook), f"--theme={theme}", "--Voila.log_level=WARN"])
    server.ip, server.port, server.open_browser = "127.0.0.1", port, True
    server.token, server.browse = secrets.token_hex(24), browse
    server.tornado_settings = {
        "websocket_max_message_size": _MOST_MESSAGE_BYTES,
        "headers": {"Content-Security-Policy": _POLICY},
    }
    server.start()


class _Server(Voila):
    browse = False

    def init_handlers(self) -> list[tuple[Any, ...]]:
        return [
            (route, _Page if handler is TornadoVoilaHandler else handler, *options)
            for route, handler, *options in super().init_handlers()
        ]

    def launch_browser(self) -> None:
        link = f"http://127.0.0.1:{self.port}/?token={self.token}"
        print(f"Open {link}\nPress Ctrl-C to stop.", flush=True)
        if self.browse:
            threading.Thread(target=webbrowser.open, args=(link,), daemon=True).start()


class _Page(TornadoVoilaHandler):
    async def get(self, path: str | None = None) -> None:
        # Reading the token sets the cookie that a closing page needs to stop its kernel.
        _ = self.xsrf_token
        await super().get(path)

    def write(self, chunk: object) -> None:
        super().write(_OUTSIDE_LINK.sub("", chunk) if isinstance(chunk, str) else chunk)


class _ThisPython(KernelSpecManager):
    """Ignores the installed kernels, whose "python3" may be another environment's."""

    def find_kernel_specs(self) -> dict[str, str]:
        return {"python3": ""}

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        # -P keeps the working folder off the path. The page has no place for the kernel's
        # standard error, so that is echoed to the terminal.
        command = [sys.executable, "-P", "-m", "ipykernel", "-f", "{connection_file}"]
        command.append("--IPKernelApp.quiet=False")
        return KernelSpec(argv=command, display_name="Python", language="python")
