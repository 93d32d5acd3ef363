"""A script: wait for a line or the end of input, then kill a process group and remove its folder.

It is a process of its own because a child that hangs in native code cannot watch for anything,
and a worker that gets SIGKILL cannot tidy up.
"""

import contextlib
import os
import shutil
import signal
import subprocess
import sys

if __name__ == "__main__":
    leader, folder = sys.argv[1:]
    sys.stdin.readline()
    if sys.platform == "win32":
        subprocess.run(["taskkill", "/F", "/T", "/PID", leader], capture_output=True)
    else:
        with contextlib.suppress(OSError):
            os.killpg(int(leader), signal.SIGKILL)
    shutil.rmtree(folder, ignore_errors=True)
