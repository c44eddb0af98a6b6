"""The public data and cases, read in place from the folder beside the checkout."""

import os
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[3] / "shared"


def shared(relative):
    """The path of a shared file. Its absence skips the test, except in CI."""
    path = SHARED / relative
    if not path.exists():
        reason = f"the public data is absent: ../shared/{relative}"
        if os.environ.get("CI"):
            pytest.fail(reason)
        pytest.skip(reason)
    return path
