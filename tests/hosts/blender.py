"""Renders two textures in a real Blender, and saves the frame through some views."""

import json
import re

import numpy as np
import OpenImageIO as oiio
import pytest

from tests.hosts.programs import SCRIPTS, environment, program, run

VERSIONS = ["3.4", "4.2", "4.5", "5.0", "5.2"]
COMPLAINT = re.compile(r"role|OpenColorIO (Warning|Error)|fallback", re.IGNORECASE)
SIDE, STRENGTH = 32, 16
TEXTURE, MAP = np.random.default_rng(0).integers(0, 256, (2, SIDE, SIDE, 3), np.uint8)
MAP[0, 0] = 0


def read(path):
    return oiio.ImageBuf(str(path)).get_pixels(oiio.FLOAT)[..., :3].astype(float)


def home(version):
    """What a user would give to --base: the program, or the folder of the bpy module."""
    if version == "3.4":
        return program("blender")
    return next(environment(f"blender-{version}", "all").parents[1].glob("lib/*/site-packages/bpy"))


def render(version, config, views, folder, scene=None, **variables):
    """With no `config`, in Blender's own. `scene` is an earlier render's folder, whose scene is opened."""
    script = SCRIPTS / "render_in_blender.py"
    if version == "3.4":
        options = ("--background", "--factory-startup", "--python-exit-code", 1)
        command = (program("blender"), *options, "--python", script, "--")
    else:
        command = (environment(f"blender-{version}", "all"), script)
    for name, pixels in (("colour.png", TEXTURE), ("map.png", MAP)):
        assert oiio.ImageBuf(pixels).write(str(folder / name))
    (folder / "job.json").write_text(
        json.dumps({"views": views, "strength": STRENGTH, "scene": scene and str(scene)})
    )
    # Debian's Blender finds its Python through PATH.
    variables |= {"OCIO": config} if config else {}
    log = run(*command, folder, HOME=folder, PATH="/usr/bin:/bin", **variables)
    facts = json.loads((folder / "facts.json").read_text())
    if not facts["version"].startswith(version):
        pytest.skip(f"the installed Blender is {facts['version']}, not {version}")
    return folder, facts, log
