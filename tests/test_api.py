"""The public API, which every later release must keep."""

import numpy as np
import PyOpenColorIO as ocio
import pytest

import bake
from bake.reference.difference import delta_e_itp
from bake.reference.displays import PQ
from tests import show_luts
from tests.export.hosting import convert, delta_e, official, through
from tests.oracle import FORWARD, OFFICIAL, apply, run, scene_colours


def test_written_luts_give_the_official_view_and_state_their_error(tmp_path):
    forward, inverse = tmp_path / "view.clf", tmp_path / "back.clf"
    stated = bake.write_luts(bake.aces2(1000, "p3"), forward, inverse, display="pq", size=33, quality="draft")
    scene = scene_colours(20_000)
    official = run(
        OFFICIAL.getProcessor("ACES2065-1", PQ.name, "ACES 2.0 - HDR 1000 nits (P3 D65)", FORWARD), scene
    )
    codes = apply(ocio.FileTransform(str(forward)), scene)
    measured = np.percentile(delta_e_itp(PQ.decode(codes), PQ.decode(official.clip(0))), 99)
    assert measured == pytest.approx(stated.forward, rel=0.15)
    grey = apply(ocio.FileTransform(str(forward)), [[0.18] * 3])
    assert apply(ocio.FileTransform(str(inverse)), grey) == pytest.approx(0.18, rel=2e-3)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"size": 500}, "17 to 129"),
        ({"quality": "best"}, "draft"),
        ({"display": "sRGB"}, "ends at 100"),
        ({"display": "sRBG"}, "Did you mean"),
        ({"inverse": "a.clf"}, "of its own"),
        ({"inverse": "b.cube"}, ".clf"),
    ],
)
def test_a_bad_request_is_refused_and_writes_nothing(arguments, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(bake.BakeError, match=cause):
        bake.write_luts(bake.aces2(1000), "a.clf", **arguments)
    assert not list(tmp_path.iterdir())


GRADE = (
    '<ColorCorrection id="sh010"><SOPNode><Slope>1.1 1 0.9</Slope><Offset>0 0 0</Offset><Power>1 1 1</Power>'
    "</SOPNode></ColorCorrection>"
)
CODES = np.random.default_rng(0).uniform(0.1, 0.7, (4, 50, 3))


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "sh010.cc").write_text(GRADE)
    (tmp_path / "draft.toml").write_text('quality = "draft"')
    show_luts.write_cube(tmp_path / "show.cube", show_luts.film, 9)
    return tmp_path


def test_a_transform_gives_the_official_pixels_in_any_shape_and_back(files):
    view = bake.transform(input="ACEScct", looks=[files / "sh010.cc"], target="sdr")
    wanted = official(CODES * [1.1, 1, 0.9], "ACEScct")
    assert view.apply(CODES).shape == CODES.shape
    assert np.percentile(delta_e(view.apply(CODES), wanted), 99) < 0.02
    assert np.percentile(delta_e(view.apply(view.inverse().apply(wanted)), wanted), 99) < 0.1


def test_ranges_change_sides_with_the_direction():
    view = bake.transform(input="ACEScct", target="sdr", output_range="legal")
    assert view.apply([0, 0, 0]) == pytest.approx([64 / 1023] * 3)
    assert view.inverse().apply(view.apply([0.4] * 3)) == pytest.approx([0.4] * 3, abs=1e-4)


@pytest.mark.parametrize(
    ("command", "write"),
    [
        (
            "export a.cube --input LogC4 --look sh010.cc --target sdr --size 9 --output-range legal",
            lambda: bake.transform(
                input="LogC4", looks=["sh010.cc"], target="sdr", output_range="legal"
            ).write("b.cube", size=9),
        ),
        (
            "export a.clf --input ACEScg --target sdr --recipe draft.toml --size 17 --inverse",
            lambda: (
                bake.transform(input="ACEScg", target="sdr", recipe="draft.toml")
                .inverse()
                .write("b.clf", size=17)
            ),
        ),
        (
            "convert sh010.cc show.cube a.cube --size 9",
            lambda: bake.read_lut("sh010.cc").then(bake.read_lut("show.cube")).write("b.cube", size=9),
        ),
    ],
    ids=["export", "inverse", "convert"],
)
def test_the_command_and_the_api_write_the_same_bytes(cli, files, capsys, command, write):
    result, written = cli(*command.split(), cwd=files), write()
    assert written.path.read_bytes() == written.path.with_stem("a").read_bytes()
    assert all(line in result.stdout for line in written.summary or written.description)
    assert capsys.readouterr() == ("", "")


def test_check_passes_the_right_lut_and_names_the_wrong_ones_fault_with_no_report(files):
    view = bake.transform(input="LogC3", target="sdr")
    show_luts.write_cube(files / "a.cube", lambda codes: official(codes, show_luts.CAMERA), 17)
    show_luts.write_cube(files / "b.cube", lambda codes: official(codes, show_luts.CAMERA)[..., ::-1], 17)
    before, right, wrong = set(files.iterdir()), view.check("a.cube"), view.check("b.cube")
    assert (right.passed, right.problems, wrong.passed) == (True, [], False)
    assert "Red and blue are swapped" in wrong.problems[0]
    assert set(files.iterdir()) == before


def test_files_are_checked_against_each_other_in_code_values(files):
    show = bake.read_lut("show.cube")
    assert show.check(show.write("a.spi3d").path).passed
    assert not bake.read_lut("sh010.cc").then(show).check("a.spi3d", tolerance=1).passed


def test_a_join_of_named_transforms_is_written_with_its_signals(files):
    joined = bake.transform(input="LogC4", output="ACEScct").then(
        bake.transform(input="ACEScct", target="sdr")
    )
    written = joined.write("a.cube", size=17)
    assert written.unit == "ΔE ITP"
    assert "Input: ARRI LogC4, full range" in written.description
    assert delta_e(through(files / "a.cube", CODES), official(CODES, "ARRI LogC4")).mean() < 5


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: bake.transform(target="sdr"), "--input"),
        (lambda: bake.transform(input="LogC4", target="sdr", input_range="video"), '"full", "legal"'),
        (lambda: bake.transform(input="LogC4", view=bake.aces2()), "Give it a display"),
        (lambda: bake.transform(input="LogC4", view=bake.aces2(1000), display="sRGB"), "ends at 100"),
        (
            lambda: bake.transform(input="LogC4", target="sdr").then(
                bake.transform(input="LogC4", target="sdr")
            ),
            "conversion",
        ),
        (lambda: bake.read_lut("show.cube").then("sh010.cc"), "Give a transform"),
        (lambda: bake.read_lut("show.cube").apply([1, 2]), "shaped"),
        (lambda: bake.read_lut("show.cube").apply("red"), "array of numbers"),
        (lambda: bake.read_lut("show.cube").write("show.cube"), "also an input"),
        (lambda: bake.read_lut("show.cube").write("a.cube", size="big"), "whole number"),
        (lambda: bake.read_lut("show.cube").write("a.amf"), "LUT format"),
        (lambda: bake.read_lut("show.cube").write_look("a.clf"), "Name the show LUT"),
        (lambda: bake.read_lut("absent.cube"), "absent.cube"),
        (lambda: bake.read_grades("sh010.cc", clamp="often"), "clamp"),
        (lambda: bake.downgrade_config("a.ocio", "out", profile="1.9"), "2.1"),
    ],
)
def test_bad_input_raises_an_error_that_says_what_to_change(files, call, cause):
    before = set(files.iterdir())
    with pytest.raises(bake.BakeError, match=cause):
        call()
    assert set(files.iterdir()) == before


def test_grades_are_read_as_numbers_and_as_transforms(files):
    (grade,) = bake.read_grades("*.cc", space="ACEScg").values()
    assert (grade.shot, grade.cdls[0].slope) == ("sh010", (1.1, 1, 0.9))
    graded = convert(grade.transform().apply(convert(CODES, "ACEScg", "ACES2065-1")), "ACES2065-1", "ACEScg")
    assert graded == pytest.approx(CODES * [1.1, 1, 0.9], abs=1e-5)


def test_a_luts_comments_are_read_and_a_space_that_they_name_comes_first(tmp_path):
    path = show_luts.write_cube(
        tmp_path / "a.cube", show_luts.plain, 17, '# For V-Log V-Gamut\nTITLE "Day"\n'
    )
    found = bake.inspect_lut(path)
    assert (found.comments, found.input_candidates[0]) == (["For V-Log V-Gamut", "Day"], "V-Log V-Gamut")
    unchanged = bake.inspect_lut(show_luts.write_cube(path, lambda codes: codes, 2))
    assert (unchanged.output, unchanged.input_candidates) == ("unknown", [])


def test_a_config_is_downgraded_and_packed(files):
    (files / "new.ocio").write_text(
        "ocio_profile_version: 2.4\nroles: {default: ACES, aces_interchange: ACES, scene_linear: ACES, "
        "color_timing: Log, compositing_log: Log}\ndisplays: {D: [!<View> {name: V, colorspace: Log}]}\n"
        "colorspaces:\n  - !<ColorSpace> {name: ACES}\n  - !<ColorSpace> {name: Log, to_scene_reference: "
        "!<BuiltinTransform> {style: APPLE_LOG_to_ACES2065-1}}\n"
    )
    done = bake.downgrade_config("new.ocio", "old")
    assert done.passed and "APPLE_LOG" in done.changes['colour space "Log"'][0]
    assert ocio.Config.CreateFromFile(str(done.config)).getMinorVersion() == 1
    assert bake.pack_config("old.zip", "old")[0] == "config.ocio"


def test_a_config_with_too_many_spaces_is_refused_before_it_is_loaded(files):
    (files / "big.ocio").write_text("colorspaces:\n" + "  - !<ColorSpace> {name: a}\n" * 10_001)
    with pytest.raises(bake.BakeError, match="10,001 colour spaces"):
        bake.downgrade_config("big.ocio", "out")
