"""`bake apply` on one image."""

import os
import shutil
import subprocess
import sys

import numpy as np
import PyOpenColorIO as ocio
import pytest
from numpy.testing import assert_allclose

from bake.errors import BakeError
from bake.ocio.official import studio
from bake.recipe.load import load_plan
from tests.oracle import INVERSE, OFFICIAL, ROOT, run
from tests.pictures.files import HDR, PQ, REC709, SDR, SRGB, converted, plate, read, rendered, write
from tests.pipelines import named, selected

STUDIO = "ocio://studio-config-v4.0.0_aces-v2.0_ocio-v2.5"
V_GAMUT = (0.73, 0.28, 0.165, 0.84, 0.1, -0.03, 0.3127, 0.329)
RECIPE = """
[[look]]
name = "Up"
offset = [0.05707763, 0.05707763, 0.05707763]  # one stop in ACEScct

[[display]]
name = "Wall"
gamut = "P3-D65"
encoding = 2.2

[[view]]
name = "Bright"
rendering = "aces2"
gamut = "Rec.709"
size = 17
looks = ["Up"]
displays = ["sRGB - Display", "Wall"]
"""
FOREIGN = """ocio_profile_version: 1
roles: {default: lin}
displays:
  Monitor:
    - !<View> {name: Root, colorspace: root}
colorspaces:
  - !<ColorSpace> {name: lin}
  - !<ColorSpace> {name: root, from_reference: !<ExponentTransform> {value: [0.5, 0.5, 0.5, 1]}}
"""


@pytest.fixture
def config(draft_build):
    return draft_build / "configs" / "config.ocio"


@pytest.fixture
def source(tmp_path):
    return write(tmp_path / "a.exr", plate())


def test_the_config_in_the_current_folder_is_the_default(cli, draft_build, config, source, tmp_path):
    result = cli("apply", source, tmp_path / "b.exr", "--target", "hdr1000", cwd=draft_build)
    assert result.returncode == 0
    note, warning = result.stderr.splitlines()
    assert note == f"Input: {REC709} (the default for untagged floating-point images)."
    assert f"read as {REC709}, but a host would read it as ACES2065-1" in warning
    assert HDR in result.stdout
    expected = rendered(plate(), REC709, PQ, HDR, ocio.Config.CreateFromFile(str(config)))
    assert_allclose(read(tmp_path / "b.exr")[0], expected, atol=1e-4)


def test_with_no_build_the_message_offers_exact_and_that_works(cli, source, tmp_path):
    result = cli("apply", source, "b.exr", "--target", "sdr", cwd=tmp_path)
    assert result.returncode == 2
    assert "bake build" in result.stderr and "--exact" in result.stderr
    assert cli("apply", source, "b.exr", "--target", "sdr", "--exact", cwd=tmp_path).returncode == 0
    expected = rendered(plate(), display="Rec.1886 Rec.709 - Display")
    assert_allclose(read(tmp_path / "b.exr")[0], expected, atol=5e-5)


def test_exact_uses_the_builds_recipe_with_its_looks_and_displays(cli, source, tmp_path, render):
    (tmp_path / "show.toml").write_text(RECIPE)
    assert cli("build", "show.toml", "--quality", "draft", cwd=tmp_path).returncode == 0
    (tmp_path / "show.toml").unlink()
    result = cli("apply", source, "b.exr", "--display", "srgb", "--view", "bright", "--exact", cwd=tmp_path)
    assert result.returncode == 0, result.stderr
    assert_allclose(read(tmp_path / "b.exr")[0], rendered(2 * plate()), atol=2e-4)
    render(source, tmp_path / "c.exr", "wall", "bright", tmp_path / "configs" / "config.ocio")
    assert read(tmp_path / "c.exr")[1]["colorInteropID"] == "bake:g22_p3d65_display"


@pytest.mark.parametrize("route", [None, STUDIO])
@pytest.mark.parametrize(
    ("space", "tags", "meant"),
    [
        ("acescct", {}, "ACEScct"),
        ("scene_linear", {}, "ACEScg"),
        (None, {"colorInteropID": "ocio:arrilogc4_awg4_scene"}, "ARRI LogC4"),
        (None, {"chromaticities": V_GAMUT}, "Linear V-Gamut"),
    ],
)
def test_both_routes_read_every_kind_of_input(tmp_path, render, route, space, tags, meant):
    pixels = 0.3 + plate() / 50
    render(write(tmp_path / "a.exr", pixels, tags=tags), tmp_path / "b.exr", config=route, space=space)
    assert_allclose(read(tmp_path / "b.exr")[0], rendered(pixels, meant), atol=3e-4)


@pytest.mark.parametrize("route", [None, STUDIO])
@pytest.mark.parametrize(
    ("suffix", "space", "meant"),
    [
        (".exr", None, "ACES2065-1"),
        (".exr", "acescg", "ACEScg"),
        (".tif", None, "ACES2065-1"),
        (".hdr", None, REC709),
    ],
)
def test_the_inverse_gives_tagged_scene_colour(tmp_path, render, route, suffix, space, meant):
    codes = 0.3 + plate() / 20
    source, scene = write(tmp_path / "a.exr", codes), tmp_path / f"b{suffix}"
    note, warnings = render(source, scene, config=route, space=space, inverse=True)
    assert f"Output: {meant}" in note and warnings == ""
    error = 8e-3 if suffix == ".hdr" else 3e-4
    expected = run(OFFICIAL.getProcessor(meant, SRGB, SDR, INVERSE), codes)
    assert_allclose(read(scene)[0], expected, rtol=2 * error)
    assert f"Input: {meant}" in render(scene, tmp_path / "c.exr", config=route)[0]
    assert_allclose(read(tmp_path / "c.exr")[0], codes, atol=error)


def test_the_inverse_warns_of_an_input_tagged_for_another_display(source, tmp_path, render):
    render(source, tmp_path / "pq.png", PQ, HDR)
    assert "Check --display" in render(tmp_path / "pq.png", tmp_path / "b.exr", inverse=True)[1]
    assert render(tmp_path / "pq.png", tmp_path / "b.exr", PQ, HDR, inverse=True)[1] == ""


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("baked", [False, True])
@pytest.mark.parametrize(
    "options", [{}, {"space": "ACEScct"}, {"space": "LogC4"}, {"space": "srgb_texture"}, {"inverse": True}]
)
@pytest.mark.parametrize(("display", "view"), [(SRGB, SDR), (PQ, HDR)])
def test_nan_is_zero_and_infinity_is_the_top(tmp_path, render, config, baked, options, display, view):
    odd = [[np.nan, 0.5, 0.4], [np.nan] * 3, [np.inf] * 3, [65504] * 3, [-np.inf] * 3]
    plain = [[0, 0.5, 0.4], [0] * 3, [3000] * 3, [3000] * 3, [-3000] * 3]
    mixed = [[np.inf, -np.inf, np.nan], [np.inf, 0, 0], [3e38, 1, -3e38], [1e-45] * 3, [0, 0, np.inf]]
    source = write(tmp_path / "a.exr", np.float32([odd, plain, mixed]))
    render(source, tmp_path / "b.exr", display, view, config if baked else None, **options)
    result = read(tmp_path / "b.exr")[0]
    assert np.isfinite(result).all()
    assert_allclose(result[0], result[1], rtol=1e-3, atol=1e-3)
    assert result[0, 2].min() > 0.74 and np.abs(result[0, 4]).max() < 1e-3


def test_a_config_with_no_aces_needs_input_and_matches_its_own_names(source, tmp_path, render):
    (config := tmp_path / "old.ocio").write_text(FOREIGN)
    with pytest.raises(BakeError, match="--input"):
        render(source, tmp_path / "b.exr", "monitor", "root", config)
    assert "no tag" in render(source, tmp_path / "b.exr", "monitor", "root", config, space="LIN")[1]
    assert_allclose(read(tmp_path / "b.exr")[0], np.sqrt(plate()), rtol=1e-4)


def test_an_old_config_is_tagged_by_its_displays_name(source, tmp_path, render):
    (config := tmp_path / "old.ocio").write_text(FOREIGN.replace("Monitor", "sRGB"))
    render(source, tmp_path / "b.exr", "srgb", None, config, space="lin")
    assert read(tmp_path / "b.exr")[1]["colorInteropID"] == "srgb_rec709_display"


@pytest.mark.parametrize(
    ("display", "view", "outcome"),
    [
        ("srgb", None, f"{SDR} on {SRGB}"),
        (PQ, None, "Give --view too"),
        (None, "4000", "Give --display too"),
        (None, None, "Give either"),
    ],
)
def test_both_routes_fill_in_only_what_is_certain(config, display, view, outcome):
    for source in (str(config), load_plan()):
        try:
            said = " on ".join(selected(source, display, view)[::-1])
        except BakeError as error:
            said = str(error)
        assert said.startswith(outcome)


def test_a_view_on_one_display_needs_no_display(tmp_path):
    (config := tmp_path / "old.ocio").write_text(FOREIGN)
    assert selected(str(config), None, "root") == ("Monitor", "Root")


def test_a_config_away_from_its_build_tags_outputs_as_the_official_one_does(config, tmp_path):
    copy = shutil.copy(config, tmp_path)
    for display in ocio.Config.CreateFromFile(copy).getDisplays():
        coding = named(copy, display, "Un-tone-mapped").view.coding
        assert coding.gamut and coding.interop_id == studio().getColorSpace(display).getInteropID()


def test_the_raw_view_changes_nothing(source, tmp_path, render, config):
    render(source, tmp_path / "b.exr", SRGB, "Raw", config)
    assert_allclose(read(tmp_path / "b.exr")[0], plate())


def test_a_display_image_can_be_moved_to_another_display(tmp_path, render, config):
    codes = 0.3 + plate() / 20
    source = write(tmp_path / "a.exr", codes, tags={"colorInteropID": "srgb_p3d65_display"})
    render(source, tmp_path / "b.exr", PQ, "Un-tone-mapped", config)
    assert_allclose(read(tmp_path / "b.exr")[0], converted(codes, "Display P3 - Display", PQ), atol=2e-4)


def test_a_missing_lut_is_one_error_that_says_to_build(source, tmp_path, render, config):
    (tmp_path / "configs").mkdir()
    with pytest.raises(BakeError, match=r"bake build.*\.clf"):
        render(source, tmp_path / "b.exr", config=shutil.copy(config, tmp_path / "configs"))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["b.exr", "--exact", "--input", "acescgg"], "ACEScg"),
        (["b.exr", "--exact", "--input", "Raw"], "data, not colour"),
        (["b.exr", "--recipe", "r.toml"], "needs --exact"),
        (["b.exr", "--exact", "--config", STUDIO], "no reference"),
        (["b.exr", "--config", "a.exr"], "Cannot read the config"),
        (["a.exr/b.exr", "--exact"], "Cannot write"),
    ],
)
def test_a_bad_request_writes_nothing(cli, source, tmp_path, arguments, message):
    result = cli("apply", source, *arguments, "--target", "sdr", cwd=tmp_path)
    assert result.returncode == 2 and message in result.stderr
    assert list(tmp_path.iterdir()) == [source]


@pytest.mark.parametrize("first", ["OpenImageIO", "PyOpenColorIO"])
@pytest.mark.parametrize("variable", ["config", "missing"])
def test_the_two_copies_of_opencolorio_coexist(source, tmp_path, config, first, variable):
    """Each wheel has its own, and OpenImageIO's reads $OCIO."""
    script = f"import {first}; from bake.cli.main import main; main()"
    arguments = ["apply", source, tmp_path / "b.png", "--display", SRGB, "--view", SDR, "--config", STUDIO]
    environment = {
        **os.environ,
        "PYTHONPATH": str(ROOT),
        "OCIO": str(config) if variable == "config" else "x.ocio",
    }
    result = subprocess.run([sys.executable, "-c", script, *arguments], env=environment, capture_output=True)
    assert result.returncode == 0 and len(result.stderr.splitlines()) == 2, result.stderr  # how it was read
    assert_allclose(read(tmp_path / "b.png")[0], rendered(plate()), atol=2.1e-3)
