import pytest
from hypothesis import settings

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=15, database=None)
settings.load_profile("quick")


@pytest.fixture(autouse=True)
def no_status_line(monkeypatch):
    """On a busy machine any call may take a second, and its status would join a test's output."""
    monkeypatch.setattr("gsi_widgets._status.DELAY", 3_600)
