"""`bake diff`, and what `bake check` makes of a LUT that is not the view."""

import copy
import json

import numpy as np
import PyOpenColorIO as ocio
import pytest

from bake.sources.by_name import for_lut
from bake.sources.request import Request
from bake.transforms.lut_identity import identify
from bake.verify.check import check
from bake.verify.config_diff import diff_configs
from bake.verify.inspect.lut_diff import diff_luts
from bake.verify.report.summaries import heading
from tests import show_luts
from tests.export.hosting import official
from tests.turnover import cc, cube, write
from tests.verify.luts import HDR, SDR

CG, LOGC3 = "ocio://cg-config-v2.2.0_aces-v1.3_ocio-v2.4", "ARRI LogC3 (EI800)"
GAIN = ocio.MatrixTransform(np.diag([1.05, 1, 1, 1]).ravel())


def sdr(codes):
    return official(codes, LOGC3, SDR).clip(0, 1)


def changed(tmp_path, edit):
    config = copy.deepcopy(ocio.Config.CreateFromFile(CG))
    text = edit(config) or config.serialize()
    (tmp_path / "b.ocio").write_text(text, "utf-8")
    changes, _ = diff_configs(CG, str(tmp_path / "b.ocio"))
    return {(each.change, each.kind, each.name): each for each in changes}


def test_descriptions_order_and_another_spelling_of_the_same_pixels_are_no_difference(tmp_path):
    def edit(config):
        space = copy.deepcopy(config.getColorSpace("ACEScg"))
        config.removeColorSpace("ACEScg")
        space.setDescription("Another")
        steps = config.getProcessor("ACES2065-1", "ACEScct").createGroupTransform()
        config.getColorSpace("ACEScct").setTransform(steps, ocio.COLORSPACE_DIR_FROM_REFERENCE)
        config.addColorSpace(space)
        config.setActiveDisplays(", ".join(list(config.getDisplays())[::-1]))

    assert changed(tmp_path, edit) == {}


def test_a_view_that_leaves_the_menu_is_a_difference(tmp_path):
    found = changed(tmp_path, lambda config: config.setActiveViews("Raw"))
    assert list(found) == [("changed", "setting", "what menus hide")]


def test_each_kind_of_change_is_named_and_pixels_are_measured(tmp_path):
    def edit(config):
        space = config.getColorSpace("Linear P3-D65")
        own = space.getTransform(ocio.COLORSPACE_DIR_FROM_REFERENCE)
        space.setTransform(ocio.GroupTransform([own, GAIN]), ocio.COLORSPACE_DIR_FROM_REFERENCE)
        config.removeColorSpace("Gamma 1.8 Encoded Rec.709")
        config.setRole("scene_linear", "ACES2065-1")
        config.addLook(ocio.Look("Warm", "ACEScg", GAIN))
        config.getLook("ACES 1.3 Reference Gamut Compression").setProcessSpace("ACEScg")
        return config.serialize().replace("Linear Rec.2020", "Wide").replace("ACES 1.0 - SDR Cinema", "Film")

    found = changed(tmp_path, edit)
    assert {key for key in found if key[1] != "alias"} == {
        ("changed", "colour space", "Linear P3-D65"),
        ("removed", "colour space", "Gamma 1.8 Encoded Rec.709"),
        ("renamed", "colour space", "Linear Rec.2020"),
        ("changed", "role", "scene_linear"),
        ("added", "look", "Warm"),
        ("changed", "look", "ACES 1.3 Reference Gamut Compression"),
        ("renamed", "view", "ACES 1.0 - SDR Cinema"),
    }
    assert found["renamed", "colour space", "Linear Rec.2020"].new_name == "Wide"
    assert 1 < found["changed", "colour space", "Linear P3-D65"].delta_e.p99 < 10


def test_successive_official_configs(cli, tmp_path):
    names = "ocio://cg-config-v4.0.0_aces-v2.0_ocio-v2.5", "ocio://cg-config-v5.0.0_aces-v2.1_ocio-v2.6"
    result = cli("diff", *names, "--json", tmp_path / "a.json")
    assert (result.returncode, result.stdout.splitlines()[-1][:10]) == (1, "Different:")
    assert 'display "P3-D65 - Display" to "Gamma 2.6 P3-D65 - Display"' in result.stdout
    assert json.loads((tmp_path / "a.json").read_text())["same"] is False
    assert cli("diff", CG, CG).returncode == 0


def blue_highlights(codes):
    return sdr(codes) - 0.1 * (
        (codes[:, 2:] > 0.8) & (np.abs(codes[:, :2] - 0.55).max(axis=1, keepdims=True) < 0.1)
    )


@pytest.mark.parametrize(
    ("function", "where"),
    [
        (sdr, ""),
        (blue_highlights, "in the highlights, in saturated blues"),
        (
            lambda codes: sdr(codes) + 0.01 * (np.abs(codes - 0.125).max(axis=1, keepdims=True) < 0.01),
            "in the shadows, in greys",
        ),
    ],
)
def test_two_luts_differ_where_they_were_made_to(tmp_path, function, where):
    write(tmp_path, {"a.cube": cube(sdr), "b.cube": "# Another\n" + cube(function)})
    found = diff_luts(*(identify(tmp_path / name) for name in ("a.cube", "b.cube")))
    assert (found.same, found.where.startswith(where)) == (not where, True), found.where


def test_the_command_exits_1_for_different_luts_and_refuses_a_lut_beside_a_config(cli, tmp_path):
    write(tmp_path, {"a.cc": cc(1.1), "b.cc": cc(1.2), "c.cdl": cc(1.1)})
    codes = [cli("diff", "a.cc", other, cwd=tmp_path).returncode for other in ("c.cdl", "b.cc", CG)]
    assert (codes, [path.name for path in (tmp_path / "reports").iterdir()]) == (
        [0, 1, 2],
        ["a.cc.b.cc.diff.html"],
    )


@pytest.mark.parametrize(
    ("function", "title", "says"),
    [
        (lambda codes: sdr(codes) ** 1.25, "Another rendering", "not ACES 2.0: it is a sound LUT"),
        (
            lambda codes: official(codes, LOGC3, HDR) * 0.97,
            "For another kind of display",
            "This is an HDR LUT",
        ),
        (
            lambda codes: sdr(codes) + np.random.default_rng(0).normal(0, 0.03, codes.shape),
            "Damaged",
            "damaged",
        ),
    ],
)
def test_check_tells_another_rendering_from_damage(tmp_path, function, title, says):
    path = show_luts.write_cube(tmp_path / "a.cube", function, 33)
    found = check(path, for_lut(Request(space=LOGC3, target="sdr"), measured=True), json_file=None)
    assert (found.passed, heading(found), says in found.for_its_size) == (False, title, True)
