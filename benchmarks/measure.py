"""Timing, peak memory and the table of results."""

import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import PyOpenColorIO as ocio

OFFICIAL = "ocio://studio-config-v4.0.0_aces-v2.0_ocio-v2.5"
BAKE = (sys.executable, "-m", "bake")

# Linux charges a child with its parent's peak memory, so a small go-between starts the command.
_LAUNCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
code = subprocess.call(sys.argv[1:], stdout=subprocess.DEVNULL)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
sys.exit(code)
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float  # the peak of the largest single process


def tool(name: str) -> str:
    """A program that came with this environment's packages, such as ociobakelut."""
    return str(Path(sys.executable).with_name(name))


def run(command: Sequence[str | Path]) -> Cost:
    result = subprocess.run([sys.executable, "-c", _LAUNCHER, *command], capture_output=True, text=True)
    if result.returncode:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{result.stderr}")
    seconds, peak = map(float, result.stdout.split())
    return Cost(seconds, peak / (1e6 if sys.platform == "darwin" else 1e3))


def best_time(function: Callable[[], object], repeats: int = 3) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        function()
        times.append(time.perf_counter() - start)
    return min(times)


def processor_time(processor: ocio.Processor, pixels: np.ndarray, repeats: int = 3) -> float:
    """Seconds that OpenColorIO's default CPU path takes over float32 RGB or RGBA pixels, on one core."""
    cpu, times = processor.getDefaultCPUProcessor(), []
    apply = cpu.applyRGBA if pixels.shape[-1] == 4 else cpu.applyRGB
    for _ in range(repeats):
        copy, start = pixels.copy(), time.perf_counter()
        apply(copy)
        times.append(time.perf_counter() - start)
    return min(times)


class Results:
    """Prints each figure beside its bar, and remembers a miss."""

    def __init__(self) -> None:
        self.exit_code = 0

    def at_most(self, name: str, value: float, bar: float, unit: str = "x") -> None:
        self._row(name, value, unit, f"at most {bar:g}", held=value <= bar)

    def at_least(self, name: str, value: float, bar: float, unit: str = "x") -> None:
        self._row(name, value, unit, f"at least {bar:g}", held=value >= bar)

    def _row(self, name: str, value: float, unit: str, bar: str, *, held: bool) -> None:
        print(f"{name:64}{value:9.2f} {unit:3} {bar}{'' if held else '  MISSED'}", flush=True)
        self.exit_code |= not held
