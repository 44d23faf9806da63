"""`bake check` on LUTs made with OpenColorIO, rightly and with each of the usual mistakes."""

import json
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from bake.errors import BakeError
from bake.measure import colour_sets
from bake.recipe.load import load_plan
from bake.verify.check import check
from tests.oracle import INVERSE, OFFICIAL, run
from tests.pipelines import named
from tests.verify.luts import HDR, LOGC3, SDR, SLOG3, official, to_full, to_legal, write_cube

pytestmark = pytest.mark.usefixtures("no_pictures")
PLAN, RIGHT = load_plan(), official(LOGC3, SDR)
HDR_4000 = HDR[0], "ACES 2.0 - HDR 4000 nits (P3 D65)"


@pytest.fixture
def checked(tmp_path, monkeypatch):
    fewer = {name: colours[:8000] for name, colours in colour_sets.scene_sets().items()}
    monkeypatch.setattr(colour_sets, "scene_sets", lambda: fewer)

    def run_check(function, size=17, space=LOGC3, target=SDR, header="", inverse=False, looks=(), **options):
        lut = write_cube(tmp_path / "a.cube", function, size, header)
        ranges = {key: options.pop(key) for key in list(options) if key.endswith("_range")}
        return check(
            lut,
            named(PLAN, *target, space=space, inverse=inverse, looks=looks, **ranges),
            json_file=tmp_path / "a.json",
            **options,
        )

    return run_check


def kinds(result):
    return [mistake.kind for mistake in result.views[0].mistakes]


def test_a_65_point_ociobakelut_cube_passes_and_gets_its_json_and_page(cli, tmp_path):
    tool, config = Path(sys.executable).with_name("ociobakelut"), f"ocio://{OFFICIAL.getName()}"
    flags = ["--inputspace", LOGC3, "--displayview", *SDR, "--format", "resolve_cube", "--cubesize", "65"]
    subprocess.run([tool, "--iconfig", config, *flags, tmp_path / "$x$.cube"], check=True)
    process = cli("check", "$x$.cube", "--input", "logc3", "--target", "sdr", cwd=tmp_path, fresh=True)
    assert (process.returncode, process.stderr) == (0, "")
    natural = json.loads((tmp_path / "reports/$x$.cube.json").read_text("utf-8"))["views"][0]["measures"][0]
    assert natural["delta_e"] == pytest.approx(natural["plain"], abs=0.01)  # ours is the same plain bake
    assert "PASS: This LUT is right for its size" in process.stdout
    assert "✓ Right for its size" in (tmp_path / "reports/$x$.cube.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("function", "expected", "says"),
    [
        (lambda c: to_legal(RIGHT(c)), ["output_range"], "--output-range legal"),
        (lambda c: RIGHT(to_full(c)), ["input_range"], "--input-range legal"),
        (lambda c: to_full(RIGHT(c)), ["output_range"], "once too often"),
        (official(SLOG3, SDR), ["input_space"], SLOG3),
        (official(LOGC3, ("sRGB - Display", SDR[1])), ["display"], "sRGB - Display"),
        (official(LOGC3, HDR), ["other_output", "view"], "an HDR LUT"),
        (lambda c: RIGHT(c[:, ::-1]), ["channel_order"], "blue varies fastest"),
        (lambda c: RIGHT(c)[:, ::-1], ["channel_order"], "blue, green, red"),
        (lambda c: RIGHT(np.minimum(c, 0.7)), ["clipped_highlights"], "4.2 stops"),
        (lambda c: to_legal(official(SLOG3, SDR)(c)), ["input_space", "output_range"], SLOG3),
    ],
)
def test_a_usual_mistake_is_named(checked, function, expected, says):
    result = checked(function)
    assert not result.passed
    assert kinds(result) == expected
    assert says in result.views[0].mistakes[0].message


def test_a_view_that_differs_only_in_its_gamut_is_named(checked):
    display = "P3-D65 - Display"
    result = checked(official(LOGC3, (display, SDR[1])), 33, target=(display, "SDR 100 nits (P3 D65)"))
    assert kinds(result) == ["view"]


def test_linear_light_into_a_lattice_from_0_to_1_is_clipped(checked):
    assert kinds(checked(official("ACEScg", SDR), space="ACEScg")) == ["clipped_highlights"]


@pytest.mark.parametrize(
    ("function", "size", "found"),
    [
        (lambda c: RIGHT(c) + np.random.default_rng(1).normal(0, 0.03, c.shape), 17, "damaged"),
        (lambda c: RIGHT(c - 0.03), 17, "other_rendering"),
        (np.zeros_like, 5, "other_rendering"),
    ],
)
def test_no_mistake_is_invented(checked, function, size, found):
    result = checked(function, size)
    assert not result.passed
    assert kinds(result) == [found]


@pytest.mark.parametrize(
    ("function", "options"),
    [
        (RIGHT, {}),
        (lambda c: np.rint(1023 * RIGHT(c)) / 1023, {}),
        (lambda c: to_legal(RIGHT(to_full(c))), {"input_range": "legal", "output_range": "legal"}),
    ],
    ids=["plain", "10-bit", "legal"],
)
def test_a_sound_cube_is_right_for_its_size_and_hears_what_others_would_gain(checked, function, options):
    result = checked(function, **options)
    assert result.passed
    pattern = (
        r"right for its size.* of ([\d.]+) ΔE.*33 points would have ([\d.]+), .*shaped.* have ([\d.]+)\."
    )
    own, larger, shaped = map(float, re.search(pattern, result.for_its_size).groups())
    assert own > 2 * max(larger, shaped) > 0


def test_a_slight_cast_on_every_colour_is_not_excused_by_a_coarse_lattice(checked):
    result = checked(lambda c: RIGHT(c) * [1.02, 1, 0.98])
    assert result.views[0].measure("natural").passed
    assert not result.passed
    assert "not right for its size" in result.for_its_size


def test_a_tolerance_that_the_size_cannot_meet_says_so(checked):
    result = checked(RIGHT, 5, tolerance=1)
    assert (result.passed, kinds(result), result.for_its_size) == (False, [], None)
    assert "more points" in result.notes[0]


def test_colours_beyond_the_log_signal_are_not_held_against_the_lut(checked):
    """ACEScct 1.0 reaches only 3758 of the view's 4000 nits."""
    result = checked(official("ACEScct", HDR_4000), 33, "ACEScct", HDR_4000, tolerance=3)
    assert result.passed
    assert kinds(result) == []
    assert "10.3 stops" in result.notes[0]


@pytest.mark.parametrize(
    "declared",
    [
        {"header": "LUT_IN_VIDEO_RANGE\nLUT_OUT_VIDEO_RANGE\n"},
        {"input_range": "legal", "output_range": "legal"},
    ],
)
def test_legal_range_is_right_where_it_is_declared(checked, declared):
    assert checked(
        lambda c: to_legal(RIGHT(to_full(c))), 33, tolerance=5, **declared
    ).passed  # 46 if undeclared


def test_an_inverse_is_judged_on_the_display(checked):
    assert checked(official("ACEScct", SDR, INVERSE), 33, "ACEScct", inverse=True, tolerance=3).passed


def test_a_look_in_the_lut_can_be_declared(checked):
    look = "ACES 1.3 Reference Gamut Compression"
    compress = OFFICIAL.getProcessor(OFFICIAL.getLook(look).getTransform())
    to_aces, show = OFFICIAL.getProcessor(LOGC3, "ACES2065-1"), official("ACES2065-1", SDR)
    result = checked(lambda c: show(run(compress, run(to_aces, c))), looks=(look,), tolerance=20)
    measure = result.views[0].measure("forward")
    assert measure.delta_e.mean == pytest.approx(measure.plain.mean, abs=0.01)


@pytest.mark.parametrize(("lines", "says"), [(0, "a.cube, line 1"), (100, "a.cube, line 100")])
def test_an_empty_or_truncated_lut_exits_2_with_its_line(cli, tmp_path, lines, says):
    lut = write_cube(tmp_path / "a.cube", RIGHT, 9)
    lut.write_text("".join(lut.read_text().splitlines(keepends=True)[:lines]))
    process = cli("check", "a.cube", "--input", "logc3", "--target", "sdr", cwd=tmp_path)
    assert process.returncode == 2
    assert says in process.stderr
    assert not (tmp_path / "reports").exists()


@pytest.mark.parametrize(
    ("options", "says"), [({"tolerance": float("nan")}, "positive"), ({"space": "Raw"}, "holds data")]
)
def test_a_senseless_request_is_refused(checked, options, says):
    with pytest.raises(BakeError, match=says):
        checked(RIGHT, 2, **options)
