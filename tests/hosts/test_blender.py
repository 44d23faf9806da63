"""Real Blender renders with the config, and saves what OpenColorIO's analytic ACES 2.0 would."""

import re

import numpy as np
import pytest

from bake.folder.manifest import load_build
from bake.reference.difference import delta_e_itp
from bake.reference.displays import DISPLAYS
from bake.sources.view_choice import TARGETS
from tests import oracle
from tests.hosts.blender import COMPLAINT, MAP, SIDE, STRENGTH, TEXTURE, VERSIONS, home, read, render
from tests.hosts.programs import environment

pytestmark = pytest.mark.hosts

SDR = ("sRGB - Display", TARGETS["sdr"][1])
VIEWS = [SDR, TARGETS["hdr1000"], TARGETS["hdr4000"]]


def own_config(version):
    return next(environment(f"blender-{version}", "all").parents[1].rglob("colormanagement/config.ocio"))


@pytest.fixture(scope="module", params=VERSIONS)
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


@pytest.mark.parametrize("version", VERSIONS)
def test_with_blenders_config_as_the_base_an_old_scene_keeps_its_colours(cli, tmp_path, version):
    base = "blender" if version == "3.4" and home(version) else home(version)
    result = cli("build", "--base", base, cwd=tmp_path)
    assert result.returncode == 0, result.stderr
    own = [("sRGB", view) for view in ("Filmic" if version == "3.4" else "AgX", "Standard")]
    (tmp_path / "before").mkdir()
    before, old_facts, _ = render(version, None, own, tmp_path / "before")
    views = [*own, ("sRGB", SDR[1])]
    _, facts, log = render(version, tmp_path / "configs" / "config.ocio", views, tmp_path, before)
    assert not re.search(COMPLAINT, log), log
    assert facts == old_facts
    for name in ("linear.exr", "0.png", "1.png"):
        np.testing.assert_allclose(read(tmp_path / name), read(before / name), 1e-5, 2e-5, err_msg=name)
    analytic = oracle.OFFICIAL.getProcessor("Linear Rec.709 (sRGB)", *SDR, oracle.FORWARD)
    pair = read(tmp_path / "2.png"), oracle.run(analytic, read(tmp_path / "linear.exr")).clip(0, 1)
    error = delta_e_itp(*map(DISPLAYS[SDR[0]].decode, pair))
    print(f"{version}: mean {error.mean():.3f}, p99 {np.percentile(error, 99):.2f}")
    assert np.percentile(error, 99) < 0.5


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


@pytest.mark.parametrize("version", VERSIONS)
def test_the_shot_view_follows_the_variable(shot_config, tmp_path, version):
    _, _, log = render(version, shot_config, [(SDR[0], "Shot")], tmp_path, SHOT="sh010")
    assert not re.search(COMPLAINT, log), log
    aces = oracle.run(oracle.OFFICIAL.getProcessor("ACEScg", "ACES2065-1"), read(tmp_path / "linear.exr"))
    saved = DISPLAYS[SDR[0]].decode(read(tmp_path / "0.png"))
    errors = {
        view.shot: delta_e_itp(saved, view.rendering.forward(aces) @ view.rendering.to_xyz.T).mean()
        for view in load_build(shot_config.parents[1]).plan.views
    }
    print(errors)
    assert errors["sh010"] < 2 < 20 < errors["default"]


def test_a_shot_with_no_analysis_leaves_the_other_views_working(shot_config, tmp_path):
    _, facts, log = render("3.4", shot_config, [(SDR[0], "Look")], tmp_path, SHOT="sh999")
    assert not re.search(COMPLAINT, log), log
    assert facts["view"] == "Look"
    assert read(tmp_path / "0.png").std() > 0.1
