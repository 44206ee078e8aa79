"""A task that can be interrupted, in a module that is quick to import."""

import time
from pathlib import Path


def quick_then_endless(number):
    """The later items never end while the file `slow` exists."""
    Path(f"began-{number}").touch()
    while number >= 4 and Path("slow").exists():
        time.sleep(0.05)
    return number / 3
