"""A small show with a LUT, a look, grades of several kinds and an analysed shot, for older profiles."""

import shutil

import numpy as np
import OpenImageIO as oiio
import PyOpenColorIO as ocio

from bake.reference.difference import delta_e_itp
from bake.reference.displays import BT1886
from tests import oracle, turnover
from tests.show_luts import CAMERA, film, write_cube

RECIPE = f"""\
quality = "draft"
size = 17
[grades]
files = ["grades/*"]
space = "ACEScct"
[[look]]
name = "Warm"
space = "ACEScct"
slope = [1.05, 1, 0.95]
power = [1, 1.1, 1]
[[view]]
name = "Show"
rendering = "lut"
file = "show.cube"
input = "{CAMERA}"
displays = ["Rec.1886"]
looks = ["Warm"]
[[view]]
name = "Graded"
displays = ["Rec.1886"]
looks = ["Shot grade"]
"""
_RNG = np.random.default_rng(0)
COLOURS = 0.54 * _RNG.dirichlet([2, 2, 2], 2000) * 2 ** _RNG.uniform(-6, 6, (2000, 1))
SHOW_CASES = [("Show", ""), ("Shot", ""), ("Shot", "sh010")]
SHOW_CASES += [("Graded", shot) for shot in ("", "sh010", "sh020", "sh030", "sh040")]


def build_show(cli, folder, profile):
    """Builds it in old/ for the profile, and returns the config for profile 2.1."""
    files = {"show.toml": RECIPE, "grades/cut.edl": turnover.edl({"sh010": 1.2, "sh020": 0.8})}
    files |= {
        "grades/sh030.cube": turnover.LUT,
        "grades/sh040.amf": turnover.amf("sh040", turnover.RGC, turnover.amf_cdl(1.1)),
    }
    turnover.write(folder, files)
    write_cube(folder / "show.cube", film, 17)
    oiio.ImageBuf(COLOURS[:256].reshape(16, 16, 3).astype(np.float32) / 16).write(str(folder / "plate.exr"))
    result = cli("shot", "plate.exr", "--name", "sh010", "--recipe", "show.toml", "--out", "new", cwd=folder)
    assert result.returncode == 0, result.stderr
    shutil.copytree(folder / "new", folder / "old")
    result = cli("build", "show.toml", "--profile", profile, "--out", "old", cwd=folder)
    assert result.returncode == 0, result.stderr
    return ocio.Config.CreateFromFile(str(folder / "new/configs/config.ocio"))


def shown(config, view, shot, colours=COLOURS, direction=oracle.FORWARD):
    context = config.getCurrentContext().__deepcopy__({})
    context["SHOT"] = shot or "default"
    transform = ocio.DisplayViewTransform("ACEScg", BT1886.name, view)
    return oracle.run(config.getProcessor(context, transform, direction), colours)


def show_error(codes, modern, view, shot):
    pair = codes, shown(modern, view, shot)
    return np.percentile(delta_e_itp(*(BT1886.decode(each.clip(0, 1)) for each in pair)), 99)
