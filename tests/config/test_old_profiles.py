"""Profiles 1 and 2.0, as the installed OpenColorIO reads them. tests/hosts has the real old libraries."""

import numpy as np
import PyOpenColorIO as ocio
import pytest

import bake
from bake.compile.version_1 import LutFile, Speller
from bake.config.flat_steps import FlatSteps
from bake.folder.manifest import faults, load_build
from bake.ocio.processors import inverted
from tests import oracle, turnover

BASE = """\
ocio_profile_version: 2.3
environment: {}
roles: {aces_interchange: ACES2065-1, cie_xyz_d65_interchange: XYZ, scene_linear: ACEScg, default: ACEScg,
  color_timing: ACEScct, compositing_log: ACEScct}
displays:
  Screen:
    - !<View> {name: Plain, view_transform: Plain, display_colorspace: sRGB - Display}
  Another:
    - !<View> {name: Log, colorspace: ACEScct}
view_transforms:
  - !<ViewTransform> {name: Plain,
      from_scene_reference: !<BuiltinTransform> {style: UTILITY - ACES-AP0_to_CIE-XYZ-D65_BFD}}
display_colorspaces:
  - !<ColorSpace> {name: XYZ}
  - !<ColorSpace> {name: sRGB - Display, encoding: sdr-video,
      from_display_reference: !<BuiltinTransform> {style: DISPLAY - CIE-XYZ-D65_to_sRGB}}
colorspaces:
  - !<ColorSpace> {name: ACES2065-1}
  - !<ColorSpace> {name: ACEScg, aliases: [lin_ap1], encoding: scene-linear,
      to_scene_reference: !<BuiltinTransform> {style: ACEScg_to_ACES2065-1}}
  - !<ColorSpace> {name: ACEScct, encoding: log,
      to_scene_reference: !<BuiltinTransform> {style: ACEScct_to_ACES2065-1}}
named_transforms:
  - !<NamedTransform> {name: Double, transform: !<CDLTransform> {slope: [2, 2, 2]}}
"""
RECIPE = """\
base = "base.ocio"
quality = "draft"
size = 17
[grades]
files = ["grades/*"]
space = "ACEScct"
[[view]]
name = "Graded"
displays = ["sRGB"]
looks = ["Shot grade"]
"""
COLOURS = np.random.default_rng(0).uniform(0.02, 1, (200, 3)) * np.geomspace(0.05, 20, 200)[:, None]
TABLE = ocio.Lut1DTransform(64)
TABLE.setData(np.repeat(np.linspace(-0.2, 1.2, 64).clip(0, 1) ** 2, 3).astype(np.float32))
CURVES = [
    TABLE,
    ocio.LogCameraTransform([0.0078125] * 3, 2, [1 / 17.52] * 3, [9.72 / 17.52] * 3),
    ocio.LogAffineTransform([0.1] * 3, [0.5] * 3, [2] * 3, [1] * 3),
    ocio.ExponentWithLinearTransform([2.4, 2.4, 2.4, 1], [0.055, 0.055, 0.055, 0]),
    ocio.ExponentTransform([2.2, 2.4, 2.6, 1], ocio.NEGATIVE_MIRROR),
    ocio.RangeTransform(0, 1, 0, 1),
    ocio.RangeTransform(minInValue=0, minOutValue=0),
    ocio.CDLTransform([1.2, 1, 0.9], [0.01, -0.02, 0], [1, 1.1, 0.9], 0.8),
]


@pytest.mark.parametrize(
    "op", [*CURVES, *map(inverted, CURVES[:5] + CURVES[7:])], ids=lambda op: type(op).__name__
)
def test_an_op_is_spelt_with_the_same_pixels_negatives_too(op, tmp_path):
    steps, config = FlatSteps(ocio.Config.CreateRaw(), "raw", {}), ocio.Config.CreateRaw()
    written = ocio.GroupTransform(steps.of([op]))
    turnover.write(tmp_path, steps.files)
    config.addSearchPath(str(tmp_path))
    values = np.random.default_rng(0).uniform(-0.3, 1.2, (2000, 3))
    np.testing.assert_allclose(
        oracle.run(config.getProcessor(written), values), oracle.apply(op, values), 5e-4, 2e-5
    )


def test_a_clamp_is_never_a_table_that_1_1_1_would_drop():
    table, halve = Speller().parts([ocio.RangeTransform(0, 8, 0, 8)])
    assert isinstance(table, LutFile) and table.content.endswith(b"\n16\n}\n")
    assert np.array_equal(halve.matrix, np.eye(3) / 2)


@pytest.fixture(scope="module")
def show(tmp_path_factory):
    folder = tmp_path_factory.mktemp("profiles")
    grades = {"grades/cut.edl": turnover.edl({"sh010": 1.2, "sh020": 0.8}), "grades/sh030.cube": turnover.LUT}
    turnover.write(folder, {"base.ocio": BASE, "show.toml": RECIPE, **grades})
    configs = {
        profile: bake.build_config(folder / "show.toml", folder / str(profile), profile=profile)
        for profile in (None, "2.0", "1")
    }
    return folder, {profile: ocio.Config.CreateFromFile(str(path)) for profile, path in configs.items()}


def shown(config, shot, direction=oracle.FORWARD, colours=COLOURS):
    context = config.getCurrentContext().__deepcopy__({})
    context["SHOT"] = shot
    return oracle.run(
        config.getProcessor(context, ocio.DisplayViewTransform("ACEScg", "Screen", "Graded"), direction),
        colours,
    )


@pytest.mark.parametrize(("profile", "version"), [("2.0", (2, 0)), ("1", (1, 0))])
def test_a_build_keeps_its_views_and_each_shots_grade_both_ways(show, profile, version):
    folder, configs = show
    config = configs[profile]
    assert (config.getMajorVersion(), config.getMinorVersion()) == version
    assert (config.getDefaultDisplay(), list(config.getViews("Screen"))) == ("Screen", ["Plain", "Graded"])
    for shot in ("default", "sh010", "sh020", "sh030"):
        wanted = shown(configs[None], shot)
        np.testing.assert_allclose(shown(config, shot), wanted, atol=5e-4)
        back = [shown(each, shot, oracle.INVERSE, 0.2 + wanted / 2) for each in (config, configs[None])]
        np.testing.assert_allclose(*back, 2e-3, 1e-5)
    with pytest.raises(ocio.ExceptionMissingFile):
        shown(config, "sh999")
    assert not faults(load_build(folder / profile))  # the option does not make it stale


def test_profile_1_keeps_the_names_that_scripts_use(show):
    config = show[1]["1"]
    assert config.getProcessor("lin_ap1", "ACEScg").isNoOp()
    np.testing.assert_allclose(
        oracle.run(config.getProcessor("Double", "ACEScg"), COLOURS), 2 * COLOURS, 1e-4
    )
    assert config.getColorSpace("lin_ap1").getAllocation() == ocio.ALLOCATION_LG2


def test_profile_1_validates_and_packs_only_what_it_reads(show):
    folder = show[0] / "1"
    assert bake.validate_config(folder).problems == []
    suffixes = {name.rpartition(".")[2] for name in bake.pack_config(show[0] / "show.zip", folder)}
    assert suffixes == {"ocio", "spi1d", "spi3d", "spimtx", "cc"}


def test_a_downgrade_says_what_profile_1_loses_and_ends_in_an_answer(show, cli, tmp_path):
    result = cli("downgrade", show[0] / "None", "--profile", 1, "--out", tmp_path)
    assert result.returncode == 0, result.stdout + result.stderr
    assert "CDL clamps negative values" in result.stderr
    assert len((result.stdout + result.stderr).splitlines()) <= 25
    assert result.stdout.splitlines()[-1].startswith("PASS")
    config = ocio.Config.CreateFromFile(str(tmp_path / "configs/config.ocio"))
    np.testing.assert_allclose(shown(config, "sh010"), shown(show[1][None], "sh010"), atol=5e-4)


@pytest.mark.parametrize(("typed", "says"), [("1", None), ("2.0", None), ('"3"', "profile")])
def test_a_recipe_may_give_the_profile_as_a_number(tmp_path, typed, says):
    from bake.recipe.load import load_plan

    (tmp_path / "show.toml").write_text(f"profile = {typed}\n")
    if says:
        with pytest.raises(bake.BakeError, match=says):
            load_plan(tmp_path / "show.toml")
    else:
        assert load_plan(tmp_path / "show.toml").recipe.profile == typed
