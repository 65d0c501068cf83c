"""`python -m nft` is the command-line tool."""

import signal
import sys

from ._native import call

if __name__ == "__main__":
    # The tool answers Ctrl-C itself, so that a run can save its work.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        sys.exit(int(call("run_tool", sys.argv[1:], {"command": [sys.executable, "-m", "nft"]})["exitCode"]))
    except (RuntimeError, ValueError) as failure:
        print(f"error: {failure}", file=sys.stderr)
        sys.exit(2 if isinstance(failure, ValueError) else 1)
