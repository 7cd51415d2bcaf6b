"""What several files of tests share."""

import subprocess
import sys
import textwrap
from pathlib import Path
from typing import Any

import numpy as np

ROOT = Path(__file__).parents[3]


def same(found: Any, expected: Any) -> bool:
    """Whether two arrays have the same shape, type and bits."""
    found, expected = np.asarray(found), np.asarray(expected)
    alike = found.shape == expected.shape and found.dtype == expected.dtype
    return alike and found.tobytes() == expected.tobytes()


def command(folder: Path, line: str) -> Any:
    """Runs the command, which must be on the PATH, and returns the array that it writes."""
    arguments = ["manystreams", *line.split(), "--device", "cpu", "-o", "values.npy"]
    subprocess.run(arguments, cwd=folder, check=True, capture_output=True)
    return np.load(folder / "values.npy")


def run_python(code: str, **environment: Any) -> str:
    """Runs a program in a new interpreter, and returns its output. A hang ends as a failure."""
    arguments = [sys.executable, "-c", textwrap.dedent(code)]
    done = subprocess.run(
        arguments, capture_output=True, text=True, timeout=600, check=False, **environment
    )
    assert done.returncode == 0, done.stderr
    return done.stdout
