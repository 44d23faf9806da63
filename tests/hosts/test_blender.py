"""Real Blender renders with the config, and saves what OpenColorIO's analytic ACES 2.0 would."""

import json
import re

import numpy as np
import OpenImageIO as oiio
import pytest

from bake.reference.difference import delta_e_itp
from bake.reference.displays import DISPLAYS
from bake.targets import TARGETS
from tests import oracle
from tests.hosts.programs import SCRIPTS, environment, program, run

pytestmark = pytest.mark.hosts

SDR = ("sRGB - Display", TARGETS["sdr"][1])
VIEWS = [SDR, TARGETS["hdr1000"], TARGETS["hdr4000"]]
COMPLAINT = re.compile(r"role|OpenColorIO (Warning|Error)|fallback", re.IGNORECASE)
SIDE, STRENGTH = 32, 16
TEXTURE, MAP = np.random.default_rng(0).integers(0, 256, (2, SIDE, SIDE, 3), np.uint8)
MAP[0, 0] = 0


def read(path):
    return oiio.ImageBuf(str(path)).get_pixels(oiio.FLOAT)[..., :3].astype(float)


def render(version, config, views, folder):
    script = SCRIPTS / "render_in_blender.py"
    if version == "3.4":
        options = ("--background", "--factory-startup", "--python-exit-code", 1)
        command = (program("blender"), *options, "--python", script, "--")
    else:
        command = (environment(f"blender-{version}", "all"), script)
    for name, pixels in (("colour.png", TEXTURE), ("map.png", MAP)):
        assert oiio.ImageBuf(pixels).write(str(folder / name))
    (folder / "job.json").write_text(json.dumps({"views": views, "strength": STRENGTH}))
    # Debian's Blender finds its Python through PATH.
    log = run(*command, folder, OCIO=config, HOME=folder, PATH="/usr/bin:/bin")
    facts = json.loads((folder / "facts.json").read_text())
    if not facts["version"].startswith(version):
        pytest.skip(f"the installed Blender is {facts['version']}, not {version}")
    return folder, facts, log


def own_config(version):
    return next(environment(f"blender-{version}", "all").parents[1].rglob("colormanagement/config.ocio"))


@pytest.fixture(scope="module", params=["3.4", "4.2", "4.5", "5.0"])
def rendered(request, final_config, tmp_path_factory):
    return render(request.param, final_config, VIEWS, tmp_path_factory.mktemp("blender"))


def test_loads_the_config_with_no_missing_role(rendered):
    _, facts, log = rendered
    assert not re.search(COMPLAINT, log), log
    assert (facts["display"], facts["view"]) == SDR
    assert (facts["colour"], facts["data"]) == ("sRGB Encoded Rec.709 (sRGB)", "Raw")


def test_decodes_the_texture_and_leaves_the_data_map_alone(rendered):
    linear = read(rendered[0] / "linear.exr")
    wanted = oracle.run(oracle.OFFICIAL.getProcessor("sRGB - Texture", "ACEScg"), TEXTURE / 255)
    np.testing.assert_allclose(linear[:, :SIDE], wanted, rtol=0.01, atol=1e-3)
    np.testing.assert_allclose(linear[:, SIDE:], STRENGTH * (MAP / 255), rtol=1e-4)


@pytest.mark.parametrize("index", range(len(VIEWS)), ids=["sdr", "hdr1000", "hdr4000"])
def test_saved_image_matches_the_analytic_view(rendered, index):
    (display, view), folder = VIEWS[index], rendered[0]
    analytic = oracle.OFFICIAL.getProcessor("ACEScg", display, view, oracle.FORWARD)
    wanted = oracle.run(analytic, read(folder / "linear.exr")).clip(0, 1)
    saved = read(folder / f"{index}.png")
    # Blender 5 writes HDR stills with 100 nits raised to 203, whatever the config.
    gain = 2.03 if DISPLAYS[display].is_hdr and rendered[1]["version"].startswith("5") else 1
    error = delta_e_itp(DISPLAYS[display].decode(saved), gain * DISPLAYS[display].decode(wanted))
    print(f"{rendered[1]['version']}, {view}: mean {error.mean():.3f}, p99 {np.percentile(error, 99):.2f}")
    assert np.percentile(error, 99) < 0.5
    assert not saved[0, SIDE].any()


@pytest.mark.parametrize("version", ["4.2", "5.0"])
def test_blenders_own_config_takes_a_new_view_and_a_baked_agx(cli, tmp_path, version):
    config = own_config(version)
    (tmp_path / "recipe.toml").write_text(
        f"base = '{config}'\n"
        '[[view]]\nname = "Baked ACES"\ndisplays = ["sRGB"]\n'
        '[[view]]\nname = "Baked AgX"\ndisplays = ["sRGB"]\n'
        f"rendering = 'ocio'\nconfig = '{config}'\nsource_view = 'AgX'\n"
    )
    result = cli("build", "recipe.toml", cwd=tmp_path)
    assert result.returncode == 0, result.stderr
    views = [("sRGB", view) for view in ("Baked ACES", "Baked AgX", "AgX")]
    _, _, log = render(version, tmp_path / "configs" / "config.ocio", views, tmp_path)
    assert not re.search(COMPLAINT, log), log
    analytic = oracle.OFFICIAL.getProcessor("Linear Rec.709 (sRGB)", *SDR, oracle.FORWARD)
    wanted = oracle.run(analytic, read(tmp_path / "linear.exr")).clip(0, 1)
    aces, baked_agx, agx = (read(tmp_path / f"{index}.png") for index in range(3))
    for name, pair in (("ACES", (aces, wanted)), ("AgX", (baked_agx, agx))):
        error = delta_e_itp(*map(DISPLAYS[SDR[0]].decode, pair))
        print(f"{version}, {name}: mean {error.mean():.3f}, p99 {np.percentile(error, 99):.2f}")
        assert np.percentile(error, 99) < 1
