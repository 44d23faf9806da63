"""`bake inspect`, on LUTs that OpenColorIO's own transforms were sampled for."""

import json
import shlex
import warnings

import numpy as np
import pytest

import bake
from bake.transforms.lut_words import named_inputs
from bake.verify.chart import COLOUR_CHECKER
from tests import oracle
from tests.export.hosting import convert, official
from tests.oracle import SHARED, needs_shared
from tests.pictures.files import write as write_image
from tests.turnover import ccc, cube, graded, in_log, view_cube
from tests.verify.luts import HDR, SDR

LOGC3, HLG = "ARRI LogC3 (EI800)", ("Rec.2100-HLG - Display", HDR[1])
BLACK, SPAN = 64 / 1023, 876 / 1023


@pytest.fixture
def inspected(tmp_path):
    def run(text, name="a.cube"):
        (tmp_path / name).write_text(text if isinstance(text, str) else cube(text, 33), "utf-8")
        return bake.inspect_lut(tmp_path / name)

    return run


def sdr(codes):
    return official(codes, LOGC3, SDR).clip(0, 1)


@pytest.mark.parametrize("space", ["ARRI LogC4", "V-Log V-Gamut", "CanonLog3 CinemaGamut D55", "ACEScct"])
@pytest.mark.parametrize(("shown", "output"), [(SDR, "sdr"), (HDR, "pq"), (HLG, "hlg")])
def test_a_nameless_luts_output_is_told_and_its_input_is_listed_but_not_claimed(
    inspected, space, shown, output
):
    found = inspected(cube(lambda codes: official(codes, space, shown).clip(0, 1), 21))
    assert (found.kind, found.output, found.sure_input) == ("display", output, None)
    assert space in found.input_candidates[:16] == found.input_candidates


@needs_shared
@pytest.mark.parametrize(("part", "space", "nits"), [("Classic", LOGC3, 100), ("LogC4", "ARRI LogC4", 1000)])
def test_arris_luts_with_and_without_their_names(inspected, part, space, nits):
    (path,) = (SHARED / "samples/show-luts").glob(f"*{part}*")
    named, nameless = bake.inspect_lut(path), inspected(path.read_text())
    assert (named.sure_input, named.evidence[space], named.faults) == (space, ["name", "curve"], [])
    assert space in nameless.input_candidates
    assert nameless.peak_nits == pytest.approx(nits, rel=0.02)


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("SLog3SGamut3.CineToLC-709", "S-Log3 S-Gamut3.Cine"),
        ("SL3SG3tos709", "S-Log3 S-Gamut3"),
        ("ARRI_LogC2Video_709", LOGC3),
        ("CinemaGamut_CanonLog3-to-BT709", "CanonLog3 CinemaGamut D55"),
        ("Rec709_to_LogC4", None),
        ("final log of the film", None),
    ],
)
def test_a_makers_name_gives_the_input_and_never_the_output(text, wanted):
    assert named_inputs(text) == tuple(filter(None, [wanted]))


def test_a_name_that_the_greys_contradict_is_doubted(inspected):
    found = inspected(lambda codes: official(codes, "ARRI LogC4", HDR), "LogC4_to_709.cube")
    assert (found.output, "says SDR" in found.doubts[0]) == ("pq", True)


@pytest.mark.parametrize(
    ("function", "kind", "output"),
    [
        (lambda codes: codes, "identity", "unknown"),
        (lambda codes: BLACK + SPAN * codes, "to_legal", "unknown"),
        (in_log(lambda aces: graded(aces, 1.1)), "look", "unknown"),
        (lambda codes: codes + 0.04 * np.sin(2 * np.pi * (codes - 0.5)), "look", "unknown"),
        (lambda codes: convert(codes, LOGC3, "ACEScct"), "conversion", "log"),
        (lambda codes: convert(codes, LOGC3, "ACEScg"), "conversion", "linear"),
        (
            lambda codes: convert(
                oracle.run(oracle.OFFICIAL.getProcessor("aces", *SDR, oracle.INVERSE), codes), "aces", LOGC3
            ),
            "inverse",
            "log",
        ),
    ],
)
def test_what_is_no_display_lut_is_not_called_one(inspected, function, kind, output):
    found = inspected(function)
    assert (found.kind, found.output) == (kind, output)


def one_node(codes):
    results = sdr(codes)
    results[14 * 33 * 33 + 12 * 33 + 15, 1] += 0.2
    return results


@pytest.mark.parametrize(
    ("function", "kind"),
    [
        (sdr, None),
        (lambda codes: sdr(codes.clip(0, 0.6)), "clips"),
        (lambda codes: sdr(codes) * [1, 1, 0.95], "tints"),
        (lambda codes: sdr(codes - 0.2 * (np.abs(codes - 0.7) < 0.04)), "reverses"),
        (lambda codes: sdr(codes) + np.random.default_rng(0).normal(0, 0.004, codes.shape), "noisy"),
        (one_node, "noisy"),
    ],
)
def test_each_fault_is_found_and_a_sound_lut_has_none(inspected, function, kind):
    kinds = {fault["kind"] for fault in inspected(function).faults}
    assert kind in kinds if kind else not kinds


def test_legal_range_is_told_from_a_tag_or_from_the_values(inspected):
    legal = cube(lambda codes: BLACK + SPAN * sdr(codes))
    tagged, plain = inspected(f"LUT_OUT_VIDEO_RANGE\n{legal}"), inspected(legal)
    assert (tagged.output_range, plain.output_range, plain.output) == ("legal", "legal", "sdr")
    assert ("refuse" in tagged.hosts[0], plain.hosts) == (True, [])
    assert "--lut-output-range legal" in plain.command
    assert "ffmpeg" in inspected(f"DOMAIN_MIN -0.1 -0.1 -0.1\n{legal}").hosts[0]


def test_the_command_prints_a_dozen_lines_ends_in_one_that_runs_and_keeps_comments_as_text(cli, tmp_path):
    (tmp_path / "final v3.cube").write_text(f"# </script><b>LogC4\x1b[2J\n{view_cube(space='ARRI LogC4')}")
    write_image(tmp_path / "IN.exr", np.full((2, 2, 3), 0.18))
    result = cli("inspect", "final v3.cube", "--json", "a.json", cwd=tmp_path)
    lines, page = result.stdout.splitlines(), (tmp_path / "a.html").read_text("utf-8")
    assert (len(lines) <= 12, "\x1b" in result.stdout) == (True, False)
    assert (page.count("</script>"), "&lt;b&gt;LogC4" in page) == (2, True)
    found = json.loads((tmp_path / "a.json").read_text())
    assert (found["output"], found["input_candidates"][0]) == ("sdr", "ARRI LogC4")
    assert found["levels"]["mid grey"] == pytest.approx(0.383, abs=0.01)
    assert cli(*shlex.split(lines[-1].partition("bake ")[2]), cwd=tmp_path).returncode == 0


def test_a_collection_of_cdls_is_inspected_by_its_first_or_by_id(cli, tmp_path):
    (tmp_path / "day.ccc").write_text(ccc({"a": 1.1, "b": 1.2}))
    first, second = (cli("inspect", "day.ccc", *more, cwd=tmp_path).stdout for more in ([], ["--id", "b"]))
    assert ("slope 1.1 " in first, "--id" in first, "slope 1.2 " in second) == (True, True, True)


def test_the_charts_colours_are_colour_sciences():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        import colour
    data = colour.CCS_COLOURCHECKERS["ColorChecker24 - After November 2014"]
    xyz = colour.xyY_to_XYZ(list(data.data.values()))
    wanted = colour.XYZ_to_RGB(xyz, "ACES2065-1", data.illuminant, "Bradford")
    np.testing.assert_allclose(COLOUR_CHECKER.reshape(-1, 3), wanted, atol=1e-4)


def test_a_cube_that_was_fitted_here_is_not_called_noisy(cli, tmp_path):
    cli("export", "ours.cube", "--input", "LogC4", "--target", "sdr", "--size", "17", cwd=tmp_path)
    assert "is not noisy" in cli("inspect", "ours.cube", cwd=tmp_path).stdout
