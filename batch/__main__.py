import sys
from pathlib import Path

# `python -m` puts the working folder first, where a user's calendar.py would be run in place of Python's own.
sys.path[:] = [folder for folder in sys.path if folder and Path(folder) != Path.cwd()]

from batch.cli import main  # noqa: E402

main(prog_name="pension-batch")
