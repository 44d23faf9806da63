"""Viewers run the GLSL that OpenColorIO writes for a view. On Mesa it must match the CPU."""

import json
from pathlib import Path

import numpy as np
import PyOpenColorIO as ocio
import pytest

from bake.recipe.load import load_plan
from bake.reference.difference import delta_e_itp
from tests import oracle
from tests.hosts.programs import SCRIPTS, black_code, environment, run

pytestmark = pytest.mark.hosts

PAIRS = [(display, view.name) for view in load_plan().views for display in view.displays]
SIDE = 128
_RNG = np.random.default_rng(0)
SCENE = 0.54 * _RNG.dirichlet([1, 1, 1], SIDE**2) * 2 ** _RNG.uniform(-8, 10, (SIDE**2, 1))
SCENE[0] = 0


def write_job(path, processor, colours, precision):
    shader = ocio.GpuShaderDesc.CreateShaderDesc(ocio.GPU_LANGUAGE_GLSL_4_0)
    shader.setAllowTexture1D(False)  # moderngl has none
    processor.getDefaultGPUProcessor().extractGpuShaderInfo(shader)
    tables = [(lut, (lut.height, lut.width, -1)) for lut in shader.getTextures()]
    tables += [(lut, (*[lut.edgeLen] * 3, 3)) for lut in shader.get3DTextures()]
    arrays = {lut.samplerName: lut.getValues().reshape(shape).astype(precision) for lut, shape in tables}
    np.savez(path, image=colours.reshape(SIDE, SIDE, 3).astype(np.float32), **arrays)
    samplers = {lut.samplerName: lut.interpolation != ocio.INTERP_NEAREST for lut, _ in tables}
    path.with_suffix(".json").write_text(json.dumps({"shader": shader.getShaderText(), "samplers": samplers}))


@pytest.fixture(scope="module")
def shaded(final_config, tmp_path_factory):
    """For each display and view: the CPU's code values, and a folder with the GPU's results."""
    python, folder = environment("mesa"), tmp_path_factory.mktemp("glsl")
    config, results = ocio.Config.CreateFromFile(str(final_config)), {}
    for index, (display, view) in enumerate(PAIRS):
        forward, inverse = (
            config.getProcessor("ACEScg", display.name, view, way) for way in (oracle.FORWARD, oracle.INVERSE)
        )
        codes = oracle.run(forward, SCENE, ocio.OPTIMIZATION_DEFAULT)
        write_job(folder / f"{index}-forward", forward, SCENE, np.float32)
        write_job(folder / f"{index}-half", forward, SCENE, np.float16)
        write_job(folder / f"{index}-inverse", inverse, codes, np.float32)
        results[display, view] = codes, forward, inverse, f"{folder / str(index)}-%s"
    assert "llvmpipe" in run(python, SCRIPTS / "shade_with_mesa.py", folder, LIBGL_ALWAYS_SOFTWARE=1)
    return results


def difference(display, codes, others):
    return delta_e_itp(display.decode(codes.astype(float)), display.decode(others))


each_view = pytest.mark.parametrize(("display", "view"), PAIRS, ids=lambda x: getattr(x, "name", x))


@each_view
def test_shader_matches_the_cpu(shaded, display, view):
    codes, _, _, stem = shaded[display, view]
    gpu = np.load(stem % "forward.npy")
    error = difference(display, gpu, codes)
    print(f"worst {error.max():.3f}")
    assert error.max() < 0.1
    assert np.abs(gpu[0]).max() <= black_code(display.name)
    is_half_domain = "abs_f" in Path(stem % "forward.json").read_text()  # a variable in such a lookup
    assert is_half_domain == ("HLG" in display.name)


@each_view
def test_inverse_shader_matches_the_cpu(shaded, display, view):
    codes, forward, inverse, stem = shaded[display, view]
    gpu, cpu = np.load(stem % "inverse.npy"), oracle.run(inverse, codes, ocio.OPTIMIZATION_DEFAULT)
    error = difference(display, oracle.run(forward, gpu), oracle.run(forward, cpu))
    print(f"inverse worst {error.max():.3f}")
    assert error.max() < 0.1


@each_view
def test_half_float_textures_cost_less_than_a_visible_step(shaded, display, view):
    """Blender's viewer holds the tables in half floats."""
    codes, _, _, stem = shaded[display, view]
    error = difference(display, np.load(stem % "half.npy"), codes)
    print(
        f"half floats: mean {error.mean():.2f}, p99 {np.percentile(error, 99):.2f}, worst {error.max():.2f}"
    )
    assert error.mean() < 0.15
    assert np.percentile(error, 99) < 0.5
    assert error.max() < 1
