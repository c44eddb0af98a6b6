import os
import subprocess
import sys

import pytest

from support.commands import write


@pytest.mark.parametrize("ending", ["nbi", "nbc"])
def test_a_cache_file_that_was_emptied_is_compiled_again(ending, tmp_path):
    lines = "from roadmaint.jit import entry", "@entry", "def double(x):", "    return 2 * x"
    script = write(tmp_path / "doubling.py", *lines, "print(double(21))")
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "code")}

    def answer():
        return subprocess.run([sys.executable, script], env=environment, capture_output=True).stdout

    assert answer().split() == [b"42"]
    (file,) = tmp_path.rglob(f"*.{ending}")
    file.write_bytes(b"")
    assert answer().split() == [b"42"]
    assert file.stat().st_size
