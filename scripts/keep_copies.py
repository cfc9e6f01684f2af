"""Start JupyterLab so that it saves the last picture of each explorer, whoever ran its cell.

An explorer keeps replacing a still copy of itself among its cell's outputs. A page follows that
only for the cells that it ran itself, and the demo's are run by ``launch.py``. So this server
listens for the copies, and puts the newest into a notebook as it is saved.
"""

import sys
from typing import Any

from jupyter_client.session import Session
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from jupyterlab.labapp import LabApp

_MARK = "gsi_copy"  # in an output's metadata, where it names the copy

_newest: dict[str, dict[str, str]] = {}
_streams: dict[str, Any] = {}


class ListeningKernels(AsyncMappingKernelManager):
    """Notes each copy that a kernel sends."""

    def start_watching_activity(self, kernel_id: str) -> None:
        """Listen to a kernel."""
        super().start_watching_activity(kernel_id)  # type: ignore[no-untyped-call]
        kernel: Any = self.get_kernel(kernel_id)
        session = Session(config=kernel.session.config, key=kernel.session.key)

        def received(frames: list[bytes]) -> None:
            message = session.deserialize(session.feed_identities(frames)[1], content=False)
            if message["msg_type"] in ("display_data", "update_display_data"):
                output = session.unpack(message["content"])
                if name := output["metadata"].get(_MARK):
                    _newest[name] = output["data"]

        _streams[kernel_id] = kernel.connect_iopub()
        _streams[kernel_id].on_recv(received)

    def stop_watching_activity(self, kernel_id: str) -> None:
        """Stop listening to a kernel. Its copies are kept, for a save that comes later."""
        super().stop_watching_activity(kernel_id)  # type: ignore[no-untyped-call]
        if stream := _streams.pop(kernel_id, None):
            stream.close()


def refresh(model: dict[str, Any], **_: Any) -> None:
    """Put the newest copies into a notebook that is about to be saved."""
    if model.get("type") == "notebook":
        for cell in model.get("content", {}).get("cells", ()):
            for output in cell.get("outputs", ()):
                if (name := output.get("metadata", {}).get(_MARK)) in _newest:
                    output["data"] = dict(_newest[name])


if __name__ == "__main__":
    sys.argv += [
        "--ServerApp.kernel_manager_class=__main__.ListeningKernels",
        "--ContentsManager.pre_save_hook=__main__.refresh",
    ]
    LabApp.launch_instance()  # type: ignore[no-untyped-call]
