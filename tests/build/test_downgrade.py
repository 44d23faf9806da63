"""`bake downgrade`. The expected values are those of the source config in the installed OpenColorIO."""

import re
import shutil
import zipfile

import numpy as np
import PyOpenColorIO as ocio
import pytest

from bake.amf.ids import items_by_amf_id
from bake.build.downgrade import downgrade
from bake.build.pack import pack
from bake.errors import BakeError
from bake.folder.manifest import built_plan, faults, load_build
from bake.ocio.config_io import all_spaces
from bake.verify.downgraded import comparison_for
from bake.verify.validate import validate
from tests.config.foreign import (
    LOG,
    NAMED_PRIMARIES,
    NEWEST,
    NEWEST_FILES,
    PER_SHOT,
    PROFILE_1,
    SRGB_CURVE,
    opened,
    write_config,
)
from tests.guides import follow
from tests.oracle import FORWARD, INVERSE, run, scene_colours

SCENE, CODES = scene_colours(300), np.random.default_rng(0).uniform(-0.1, 1.1, (300, 3))
ACES1 = "ocio://studio-config-v2.2.0_aces-v1.3_ocio-v2.4"


def small(source, out, **options):
    return downgrade(str(source), out, quality="draft", size=17, jobs=1, **options)


def menus(config):
    return {display: list(config.getViews(display)) for display in config.getDisplays()}


def assert_same(ours, theirs, transform, colours=CODES, direction=FORWARD):
    found, wanted = (run(each.getProcessor(transform, direction), colours) for each in (ours, theirs))
    assert (np.abs(found - wanted) / (np.abs(wanted).max(axis=1, keepdims=True) + 1e-3)).max() < 1e-4, (
        transform
    )


@pytest.fixture(scope="module")
def newest(tmp_path_factory):
    """The source, the result and the account of a config that uses what each later profile added."""
    folder = tmp_path_factory.mktemp("newest")
    source = write_config(folder, NEWEST, **NEWEST_FILES)
    done = downgrade(str(source), folder / "out", quality="draft", size=33, jobs=1)
    return opened(source), opened(done.build.config), done


def test_newer_built_ins_stay_exact_and_all_else_is_as_it_was(tmp_path):
    done = small(ACES1, tmp_path)
    ours, theirs = opened(done.build.config), opened(ACES1)
    assert (ours.getMajorVersion(), ours.getMinorVersion(), done.build.views) == (2, 1, {})
    assert menus(ours) == menus(theirs)
    for getter in ("getFileRules", "getViewingRules", "getName", "getDescription", "getInactiveColorSpaces"):
        assert str(getattr(ours, getter)()) == str(getattr(theirs, getter)())
    assert list(ours.getRoles()) == list(theirs.getRoles())
    described = [
        [(s.getName(), s.getFamily(), *s.getAliases()) for s in all_spaces(c)] for c in (ours, theirs)
    ]
    assert described[0] == described[1]
    rewritten = [change.label.split('"')[1] for change in done.changes if change.rewritten]
    assert {"Apple Log", "Display P3 - Display", "Rec.2100-PQ - Display"} <= set(rewritten)
    for name in rewritten:
        assert_same(ours, theirs, ocio.ColorSpaceTransform(name, "ACES2065-1"))


def test_what_a_table_or_an_operator_can_hold_is_exact(newest):
    theirs, ours, _ = newest
    for name in ("PQ curve", "From CTF", "Referred", "Copied", "Screen"):
        assert_same(ours, theirs, ocio.ColorSpaceTransform(name, "ACES"), CODES.clip(0.02, 1))
    assert_same(ours, theirs, ocio.ColorSpaceTransform("ACES", "PQ curve"), SCENE)


def test_the_rest_is_baked_both_ways_and_views_share_a_bake(newest):
    theirs, ours, done = newest
    assert len(done.build.views) == 1  # for the built-in and for the CTF
    for view in ("ACES 2", "Graded"):
        transform = ocio.DisplayViewTransform("ACES", "Screen", view)
        shown, wanted = (run(each.getProcessor(transform), SCENE) for each in (ours, theirs))
        assert np.abs(shown - wanted).mean() < 0.002
        back = ours.getProcessor(transform, INVERSE)
        assert np.abs(run(theirs.getProcessor(transform), run(back, wanted)) - wanted).mean() < 0.003
        luts = (step for step in back.createGroupTransform() if isinstance(step, ocio.Lut3DTransform))
        assert {lut.getDirection() for lut in luts} == {FORWARD}
    plain, graded = (
        run(ours.getProcessor("ACES", "Screen", v, FORWARD), SCENE) for v in ("ACES 2", "Graded")
    )
    assert np.abs(plain - graded).mean() > 0.01


def test_newer_keys_are_said_in_older_words_and_unknown_ones_are_named(newest):
    theirs, ours, done = newest
    assert menus(ours) == menus(theirs)
    assert ours.getCanonicalName("srgb_rec709_display") == "Screen"
    assert items_by_amf_id(ours).keys() == items_by_amf_id(theirs).keys() != set()
    for display, view in (("Monitor", "ACES 2"), ("Screen", "Film")):
        assert ours.getDisplayViewTransformName(display, view) == "Rendering"
    text = done.build.config.read_text()
    assert not [
        key for key in ("interop_id", "interchange:\n", "use_display_aliases", "[Film]") if key in text
    ]
    assert [warning for warning in done.build.downgrade.warnings if "owner" in warning]


def test_validate_measures_against_the_source_and_sees_a_wrong_colour(newest, tmp_path):
    shutil.copytree(newest[2].build.folder.parent, tmp_path, dirs_exist_ok=True)
    accuracy = validate(tmp_path / "out")
    assert accuracy.problems == []
    errors = {view.name: view.measure("forward").value for view in accuracy.views}
    assert errors["Raw"] == 0 < errors["ACES 2"] < 3
    assert 'look "Hues"' in errors
    next((tmp_path / "out/luts").glob("gain.*")).write_text("1.1 0 0 0\n0 1 0 0\n0 0 1 0\n")
    failed = [
        result.name for result in comparison_for(load_build(tmp_path / "out")).items() if not result.passed
    ]
    assert failed == ['colour space "Copied"']


def test_second_run_bakes_nothing_and_a_changed_source_is_stale(newest, tmp_path):
    shutil.copytree(newest[2].build.folder.parent, tmp_path, dirs_exist_ok=True)
    before = {path: path.stat().st_mtime_ns for path in (tmp_path / "out/luts").iterdir()}
    again = downgrade(str(tmp_path / "studio"), tmp_path / "out", quality="draft", size=33)
    assert again.cached == set(again.build.downgrade.sizes)
    assert {path: path.stat().st_mtime_ns for path in (tmp_path / "out/luts").iterdir()} == before
    assert (faults(again.build), built_plan(again.build.config)) == ([], None)
    (tmp_path / "studio/tables/gain.spimtx").write_text("2 0 0 0\n0 1 0 0\n0 0 1 0\n")
    assert "gain.spimtx has changed: run `bake downgrade`" in faults(again.build)[0]


def test_output_transform_with_no_clamp_after_it_is_not_clamped(tmp_path):
    bare = "!<FixedFunctionTransform> {style: ACES2_OutputTransform, params: [600, %s, 0.3127, 0.329]}"
    text = NAMED_PRIMARIES.replace("version: 2", "version: 2.4")
    source = write_config(tmp_path, text.replace(SRGB_CURVE, bare % "0.68, 0.32, 0.265, 0.69, 0.15, 0.06"))
    configs = opened(source), opened(small(source, tmp_path / "out").build.config)
    wanted, found = (run(each.getProcessor("scene_linear", "sRGB"), [2000.0] * 3)[0] for each in configs)
    assert wanted > 6.05
    assert found == pytest.approx(wanted, abs=0.04)


def test_later_profile_keeps_what_it_has(tmp_path):
    done = small(write_config(tmp_path, NEWEST, **NEWEST_FILES), tmp_path / "out", profile=(2, 4))
    assert (done.versions, done.build.views) == (((2, 6), (2, 4)), {})
    assert [change.label for change in done.changes if change.luts] == ['look "Hues"']
    assert "2.4.2" in done.build.downgrade.warnings[-1]


@pytest.mark.parametrize("text", [NAMED_PRIMARIES, PROFILE_1], ids=["no roles", "profile 1"])
def test_old_config_is_copied_whole_and_needs_its_source_no_more(tmp_path, text):
    theirs = opened(write_config(tmp_path, text))
    transform = ocio.DisplayViewTransform("scene_linear", "sRGB", "Formed")
    wanted, done = run(theirs.getProcessor(transform), SCENE), small(tmp_path / "studio", tmp_path / "out")
    assert done.versions[0] == done.versions[1]
    assert all(result.passed and result.measures for result in comparison_for(done.build).views())
    shutil.rmtree(tmp_path / "studio")
    pack(tmp_path / "a.ocioz", tmp_path / "out")
    again = small(tmp_path / "a.ocioz", tmp_path / "unpacked")
    for path in (done.build.config, tmp_path / "a.ocioz", again.build.config):
        np.testing.assert_allclose(run(opened(path).getProcessor(transform), SCENE), wanted, atol=1e-6)
    assert len(zipfile.ZipFile(tmp_path / "a.ocioz").namelist()) > 1
    with pytest.raises(BakeError, match="measured against its source"):
        validate(tmp_path / "out")


def test_variables_stay_live(tmp_path, monkeypatch):
    done = small(write_config(tmp_path, PER_SHOT), tmp_path / "out")
    for value, factor in ((tmp_path / "shots" / "sh020", 2), ("other", 3), ("tables", 1)):
        monkeypatch.setenv("LUT_PATH", str(value))
        assert run(opened(done.build.config).getProcessor("ACES", "Graded"), [0.25] * 3)[0] == 0.25 * factor


def test_file_that_a_variable_chooses_and_old_hosts_cannot_read_is_named(tmp_path, monkeypatch):
    monkeypatch.delenv("SHOT", raising=False)
    source = write_config(tmp_path, NAMED_PRIMARIES.replace("form.cube", "$SHOT.ctf"), **NEWEST_FILES)
    warnings = small(source, tmp_path / "out").build.downgrade.warnings
    assert "not checked" in warnings[0]
    assert re.findall(r"(\w+).ctf is too new", " ".join(warnings)) == ["hues", "new", "sdr"]


@pytest.mark.parametrize(
    ("text", "files", "message"),
    [
        (NAMED_PRIMARIES.replace("form.", "gone."), {}, 'config.ocio, colour space "Formed".* gone.cube'),
        (
            NAMED_PRIMARIES,
            {"form_cube": "LUT_3D_SIZE 5\n0 0 0\n"},
            'config.ocio, colour space "Formed".*form.cube',
        ),
        (
            NAMED_PRIMARIES.replace("colorspace: Formed", "colorspace: Gone"),
            {},
            "config.ocio is not valid.*Gone",
        ),
        (
            NAMED_PRIMARIES.replace(LOG, "!<ColorSpaceTransform> {src: sRGB, dst: Formed}"),
            {},
            '"Formed".*[Cc]ycle',
        ),
        ("ocio_profile_version: [", {}, "Cannot read the config .*config.ocio"),
    ],
    ids=range(5),
)
def test_broken_source_is_refused_before_anything_is_written(tmp_path, text, files, message):
    with pytest.raises(BakeError, match=message):
        small(write_config(tmp_path, text, **files), tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_neither_the_source_nor_an_edited_result_is_overwritten(tmp_path):
    source = write_config(tmp_path, NAMED_PRIMARIES)
    config = small(source, tmp_path / "out").build.config
    config.write_text(edited := config.read_text() + "# mine\n")
    for given, force in ((source, False), (config, True)):
        with pytest.raises(BakeError):
            small(given, tmp_path / "out", force=force)
        assert config.read_text() == edited
    assert small(source, tmp_path / "out", force=True).build.config.read_text() != edited
    assert source.read_text() == NAMED_PRIMARIES


def test_guide_can_be_followed_and_each_item_is_accounted_for(cli, tmp_path):
    def drafting(command, *words, **options):
        return cli(
            command,
            *words,
            *["--quality", "draft", "--size", 17, "--details"] * (command == "downgrade"),
            **options,
        )

    write_config(tmp_path, NEWEST, **NEWEST_FILES)
    first, *_ = follow("downgrade.md", tmp_path, drafting).values()
    kept, rest = first.stdout.split("Rewritten exactly")
    exact, baked = rest.split("Baked both ways")
    assert "gain.spimtx copied" in kept
    assert "LIN_TO_PQ as a 1D LUT" in exact
    assert "17 points, baked; ACES 2.0 output transform, 100 nits, Rec.709" in baked
    assert "owner" in first.stderr
