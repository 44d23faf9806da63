"""The real OpenColorIO 1.1.1 and 2.0. BAKE_OCIO_1 and BAKE_OCIO_2_0 name the folders that they are in."""

import os
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest

from tests.hosts.programs import SCRIPTS, program, run

VARIABLES = {"1": "BAKE_OCIO_1", "2.0": "BAKE_OCIO_2_0"}


class Job(NamedTuple):
    kind: str  # "space", "look", "view", "inverse", or "gpu" and a size
    names: tuple[str, ...]  # the input's space; then the other space, the look, or the display and the view
    colours: np.ndarray
    shot: str = ""


class OldOcio:
    def __init__(self, profile, folder):
        if not (home := os.environ.get(VARIABLES[profile])):
            pytest.skip(f"set {VARIABLES[profile]} to the folder where OpenColorIO {profile} is installed")
        self.profile, self.folder, lib = profile, folder, Path(home, "lib")
        flags = [f"-I{home}/include", f"-L{lib}", f"-Wl,-rpath,{lib}", "-lOpenColorIO"]
        run(program("g++"), SCRIPTS / "run_in_old_ocio.cpp", "-o", folder / "run", *flags)

    def results(self, config, jobs):
        """Each job's colours, or its error's text. `said` is then all that the library printed."""
        for old in self.folder.glob("[0-9]*"):
            old.unlink()
        lines = ("\t".join([job.kind, *(*job.names, "")[:3], job.shot]) for job in jobs)
        (self.folder / "jobs").write_text("\n".join(lines), "utf-8")
        for index, job in enumerate(jobs):
            np.asarray(job.colours, np.float32).tofile(self.folder / f"{index}.in")
        self.said = run(self.folder / "run", config, self.folder)
        return [
            error.read_text("utf-8")
            if (error := self.folder / f"{index}.error").exists()
            else np.fromfile(self.folder / f"{index}.out", np.float32).reshape(-1, 3).astype(float)
            for index in range(len(jobs))
        ]
