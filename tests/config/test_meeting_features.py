"""Where grades, base configs, downgrades, archives, AMFs and `--config` meet."""

import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import PyOpenColorIO as ocio
import pytest

from bake.amf.reader import read_amf
from bake.build.builder import build
from bake.build.downgrade import downgrade
from bake.build.pack import pack
from bake.errors import BakeError
from bake.export.amf_file import export_amf, transform_ids
from bake.ocio.processors import processor
from bake.recipe.load import load_plan
from bake.sources.by_name import for_images, for_lut
from bake.sources.request import Request
from bake.sources.shot_choice import list_shots
from bake.verify.downgraded import comparison_for
from bake.verify.grade_check import without_grade
from tests import amfs, oracle
from tests.config import foreign
from tests.turnover import SMALL, assert_close, cc, graded, write

pytestmark = pytest.mark.xdist_group("meeting features")
ACES = "ACES2065-1"
COLOURS = oracle.scene_colours(200, stops=(-4, 4))
SDR = "ACES 2.0 - SDR 100 nits (Rec.709)"
GRADES = '[grades]\nfiles = ["cdl/*.cc"]\nunknown = "none"\n'
VIEW = '[[view]]\nname = "Formed by ACES"\ndisplays = ["sRGB"]\n'
# Filmic's active displays end with one that it does not have.
BASE = (
    foreign.PROFILE_1.replace("[sRGB]", "[sRGB, None]")
    .replace("name: Contrast", "name: Per-shot grade")
    .replace("looks: Contrast", "looks: Per-shot grade")
)


@pytest.fixture(autouse=True)
def _no_shot(monkeypatch):
    monkeypatch.delenv("SHOT", raising=False)


def built(folder, recipe):
    write(folder, {"show.toml": SMALL + recipe, "cdl/sh010.cc": cc(1.1), "cdl/sh020.cc": cc(0.9)})
    return build(load_plan(folder / "show.toml"), folder / "ocio", jobs=1)


@pytest.fixture(scope="module")
def show(tmp_path_factory):
    foreign.write_config(folder := tmp_path_factory.mktemp("show"), BASE)
    base = 'base = "studio/config.ocio"\nsource_input = "lin_rec709"\n'
    return built(folder, f'{base}{GRADES}views = ["Formed"]\n{VIEW}')


def lut(config, view="Formed by ACES", **names):
    return for_lut(Request(**{"space": ACES, "display": "sRGB", **names}, config=str(config), view=view))


def test_a_look_with_a_like_name_is_not_taken_for_the_grade(show):
    looks = foreign.opened(show.config).getDisplayViewLooks("sRGB", "Formed")
    assert looks == "Shot grade, Per-shot grade"


def test_the_shot_view_may_be_listed_before_any_shot_is_analysed(tmp_path):
    config = built(tmp_path, f'{GRADES}views = ["Shot"]\n{VIEW.replace("Formed", "Shots")}').config
    assert foreign.opened(config).getDisplayViewLooks("sRGB - Display", "Shots by ACES") == ""


def test_shots_are_found_in_a_downgrade_and_in_archives(show, tmp_path):
    old = downgrade(str(show.config), tmp_path / "old").build
    pack(tmp_path / "old.ocioz", old.folder)
    pack(tmp_path / "new.ocioz", show.folder)
    for config in (old.config, tmp_path / "old.ocioz", tmp_path / "new.ocioz"):
        pipeline = lut(config, shot="sh010")
        assert list_shots(pipeline) == ["sh010", "sh020"]
        assert_close(pipeline.look(COLOURS), graded(COLOURS, 1.1))
    assert not any("$SHOT" in note for note in lut(old.config, "Formed", shot="").notes)


def test_a_built_view_has_its_reference_on_the_bases_own_display(show):
    assert lut(show.folder).view.recipe_view
    assert lut(show.folder, display=None).view.recipe_view


def test_a_bases_own_shot_grade_is_applied_once(show, tmp_path):
    write(tmp_path, {"r.toml": f'base = "{show.config.as_posix()}"\n{VIEW}looks = ["Shot grade"]\n'})
    for looks in (None, ["Shot grade"]):
        pipeline = for_lut(Request(ACES, looks, recipe=tmp_path / "r.toml", shot="sh010"))
        assert_close(pipeline.look(COLOURS), graded(COLOURS, 1.1))


def test_views_are_validated_without_the_shot_that_a_bases_look_follows(show, tmp_path, monkeypatch):
    monkeypatch.setenv("SHOT", "sh010")
    write(tmp_path, {"r.toml": f'base = "{show.config.as_posix()}"\n{VIEW}'})
    config, based = foreign.opened(show.config), load_plan(tmp_path / "r.toml")
    without_grade(config, replace(show, plan=based))
    for each in (config, based.spaces.config):
        assert each.getProcessor(ocio.LookTransform(ACES, ACES, "Shot grade")).isNoOp()


def test_a_view_whose_look_is_optional_and_missing_is_measured_both_ways(tmp_path):
    text = BASE.replace("looks: Per-shot grade", 'looks: "Per-shot grade | "').replace("form.", "$SHOT.")
    old = downgrade(str(foreign.write_config(tmp_path, text)), tmp_path / "old").build
    formed = comparison_for(old).views()[-1]
    assert formed.passed and {"forward", "inverse"} <= {measure.name for measure in formed.measures}


def test_a_bases_view_is_not_taken_for_a_part_of_a_recipes(show):
    with pytest.raises(BakeError, match="is a view of the base config"):
        for_lut(Request(ACES, view="formed", recipe=show.plan.source))


@pytest.mark.parametrize("change", ["regraded", "gone", "edited"])
def test_a_config_that_has_parted_from_its_recipe_is_used_as_it_is(tmp_path, change):
    config = built(tmp_path, GRADES + VIEW).config
    if change == "regraded":
        write(tmp_path, {"cdl/sh010.cc": cc(1.5)})
        exact = for_images(Request(ACES, config=str(config), shot="sh010"), exact=True)
        assert "sh010.cc has changed" in exact.notes[-1]
    elif change == "gone":
        shutil.rmtree(tmp_path / "cdl")
    else:
        edited = "name: Formed by ACES, looks: ACES 1.3 Reference Gamut Compression, "
        config.write_text(config.read_text("utf-8").replace("name: Formed by ACES, ", edited), "utf-8")
    pipeline = lut(config, shot="sh010")
    shown = foreign.opened(config).getProcessor(ACES, "sRGB - Display", "Formed by ACES", oracle.FORWARD)
    assert np.abs(pipeline.transform(COLOURS) - oracle.run(shown, graded(COLOURS, 1.1))).max() < 1e-3
    assert "used as they are" in pipeline.notes[-1]


@pytest.mark.parametrize("label", ["Per-shot grade", "Shot grade"])
def test_an_amfs_look_is_never_a_configs_of_the_same_name(show, tmp_path, label):
    def shown(name):
        look = amfs.stage("look", amfs.element("description", name) + amfs.cdl())
        pipeline = lut(show.config, "Formed", space=None, amf=amfs.write_amf(tmp_path / "a.amf", look))
        return oracle.run(processor(pipeline.transform.ops), COLOURS)

    assert np.array_equal(shown(label), shown("Any other"))


def test_an_amf_holds_the_looks_of_a_configs_view(tmp_path):
    config = built(
        tmp_path, f'base = "ocio://studio-config-latest"\n{GRADES}views = ["{SDR}"]\n{VIEW}'
    ).config
    pipeline = lut(config, SDR, shot="sh010")
    export_amf(tmp_path / "a.amf", pipeline)
    amf = read_amf(tmp_path / "a.amf")
    assert (amf.clip, amf.looks[0].cdl().slope[0], transform_ids(pipeline)) == ("sh010", 1.1, [])
    assert_close(for_lut(Request(amf=tmp_path / "a.amf")).look(COLOURS), graded(COLOURS, 1.1))


def test_a_changed_view_does_not_go_into_an_amf_by_the_id_that_it_kept(tmp_path):
    config = ocio.Config.CreateFromFile("ocio://studio-config-latest")
    transform, way = config.getViewTransform(SDR), ocio.VIEWTRANSFORM_DIR_FROM_REFERENCE
    transform.setTransform(
        ocio.GroupTransform([ocio.CDLTransform([1.1] * 3), transform.getTransform(way)]), way
    )
    write(tmp_path, {"config.ocio": config.serialize()})
    with pytest.raises(BakeError, match="not one of the Academy's"):
        export_amf(tmp_path / "a.amf", lut(tmp_path, SDR))


def test_a_clamp_after_a_cdl_is_not_lost_from_an_amf(tmp_path):
    steps = [ocio.CDLTransform([1.2, 1, 1]), ocio.RangeTransform(0, 0.9, 0, 0.9)]
    clf = ocio.GroupTransform(steps).write("Color Transform Format", ocio.Config.CreateRaw())
    write(tmp_path, {"l.ctf": clf, "r.toml": '[[look]]\nname = "L"\nfile = "l.ctf"\nspace = "ACEScct"\n'})
    pipeline = for_lut(Request(ACES, ["L"], target="sdr", recipe=tmp_path / "r.toml"))
    export_amf(tmp_path / "a.amf", pipeline)
    bright = np.full((1, 3), 150.0)
    assert_close(for_lut(Request(amf=tmp_path / "a.amf")).look(bright), pipeline.look(bright))


def test_a_config_with_no_link_asks_for_one_where_the_input_is_foreign(tmp_path):
    config = foreign.write_config(tmp_path, BASE)
    for names in ({"space": "ACEScct"}, {"space": None, "amf": amfs.write_amf(tmp_path / "a.amf")}):
        with pytest.raises(BakeError, match="--source-input"):
            lut(config, "Formed", **names)


@pytest.mark.parametrize(
    ("names", "flag"),
    [
        ({"amf": Path("a.amf"), "source_input": "lin_rec709"}, "--source-input"),
        ({"amf": Path("a.amf"), "lut_input": "ACEScct"}, "--lut-input"),
        ({"show_lut": Path("a.cube"), "output_space": "ACEScct"}, "--output"),
    ],
)
def test_an_option_that_would_do_nothing_is_refused(names, flag):
    with pytest.raises(BakeError, match=f"^{flag}"):
        for_lut(Request(**names))


def test_a_variable_in_a_conversion_is_reported(tmp_path, monkeypatch):
    monkeypatch.setenv("LUT_PATH", "other")
    config = str(foreign.write_config(tmp_path, foreign.PER_SHOT))
    for space, output in (("ACES", "Graded"), ("Graded", "ACES")):
        pipeline = for_lut(Request(space, config=config, output_space=output))
        assert pipeline.notes == ['$LUT_PATH is "other" in this LUT.']


def test_a_downgrade_names_a_new_file_that_a_shots_file_refers_to(tmp_path):
    refers = foreign.NEWEST_FILES["refer_ctf"].replace("form.cube", "hues.ctf")
    text = foreign.PER_SHOT.replace("gain.spimtx", "refer.ctf")
    config = foreign.write_config(tmp_path, text, refer_ctf=refers, hues_ctf=foreign.NEWEST_FILES["hues_ctf"])
    warnings = downgrade(str(config), tmp_path / "old").build.downgrade.warnings
    assert any("hues.ctf is too new" in warning for warning in warnings)
