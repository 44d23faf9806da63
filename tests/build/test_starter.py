"""`bake init --from FOLDER`."""

import pytest

from bake.build.starter.recipe import starter_for
from bake.errors import BakeError
from bake.recipe.load import load_plan
from tests.amfs import V1, V2, by_id, cdl, element, stage, write_amf
from tests.turnover import LUT, ale, cc, cdl_lines, edl, event, slopes, sop, view_cube, write


@pytest.fixture
def started(tmp_path):
    def start(files):
        write(tmp_path / 'in [1] "x"', files)
        starter = starter_for(tmp_path / 'in [1] "x"', tmp_path / "show.toml")
        (tmp_path / "show.toml").write_text(starter.text, "utf-8")
        return starter, load_plan(tmp_path / "show.toml")

    return start


def marked(number, marker, slope):
    names = f"* FROM CLIP NAME: A001C00{number}_R1AB\n* LOC: 01:00:00:02 RED {marker}\n"
    return event(number) + names + cdl_lines(slope)


@pytest.mark.parametrize(
    ("files", "wanted"),
    [
        ({"cut.edl": edl({"sh010_bg01_v002": 1.1, "sh020_bg01_v001": None}), "cdl/sh020.cc": cc(1.2)}, None),
        (
            {
                "cut.txt": marked(1, "VFX sh010, remove the rig", 1.1) + marked(2, "sh020", 1.2),
                "note.txt": "Hi",
            },
            None,
        ),
        (
            {
                "a.ale": ale(
                    f"A1\tsh010\t{sop(1.1)}\t1",
                    f"A2\tsh020\t{sop(1.2)}\t1",
                    columns="Name\tVFX ID\tASC_SOP\tASC_SAT",
                )
            },
            None,
        ),
        ({"sh010/sh010_grade.CDL": cc(1.1), "sh020/sh020_grade.cdl": cc(1.2), "sh020/sh020.cube": LUT}, None),
        ({"cut.edl": edl({"sh010_bg": 1.1, "sh010_fg": 1.2})}, {"sh010_bg": 1.1, "sh010_fg": 1.2}),
    ],
    ids=["versions", "markers", "column", "folders", "elements"],
)
def test_the_shots_are_found_with_no_pattern(started, files, wanted):
    starter, plan = started(files)
    assert slopes(plan.grades) == (wanted or {"sh010": 1.1, "sh020": 1.2})
    assert "pattern" not in starter.text
    assert "# ASK: In which colour space" in starter.text.partition('\nspace = "ACEScct"')[0].splitlines()[-1]


def test_a_show_lut_is_the_view_and_the_shots_own_bakes_of_it_are_left_out(started):
    luts = {
        "LogC4_to_709.cube": view_cube(space="ARRI LogC4"),
        "sh010.cube": view_cube(1.1),
        "soft.cube": LUT,
    }
    starter, plan = started({"sh010.cc": cc(1.1), "plates/sh010/sh010_bg.1001.exr": ""} | luts)
    (view,) = plan.views
    assert (view.spec.rendering, view.spec.input, view.spec.looks) == ("lut", "ARRI LogC4", ("Shot grade",))
    assert plan.grades.shots["sh010"].description.endswith("SAT 0.8 in ARRI LogC4")
    assert any("soft.cube" in question for question in starter.questions)
    assert starter.plates.endswith("plates/{shot}/{shot}_bg.####.exr")


def test_shots_that_have_only_display_luts_get_them_as_views(started):
    _, plan = started({"sh010.cube": view_cube(1.1), "sh020.cube": view_cube(0.9)})
    assert [shot.description for shot in plan.grades.shots.values()] == [
        f"sh0{number}0.cube in ACEScct, as its view" for number in (1, 2)
    ]


ACES_1 = element("referenceRenderingTransform", by_id(f"{V1}RRT.a1.0.3")) + element(
    "outputDeviceTransform", by_id(f"{V1}ODT.Academy.Rec709_100nits_dim.a1.0.3")
)


@pytest.mark.parametrize(
    ("output", "says"),
    [
        (f"{V2}Output.Academy.P3-D65_1000nit_in_Rec2100-D65_ST2084.a2.v1", "1000 nits"),
        (ACES_1, "ACES 1.0 - SDR Video"),
        (f"{V1}RRTODT.Academy.Rec2020_1000nits_15nits_ST2084.a1.1.0", "1000 nits"),
    ],
)
def test_the_amfs_name_the_view_and_the_working_space(started, tmp_path, output, says):
    looks = stage("look", cdl(space=f"{V2}CSC.Arri.LogC4_to_ACES.a2.v1"))
    starter, plan = started({"a.amf": write_amf(tmp_path / "a", looks, stage("output", output)).read_text()})
    assert says in plan.views[0].description
    assert (plan.recipe.grades.space, starter.questions) == ("ARRI LogC4", [])


def test_a_conflict_is_left_to_the_colourist(started):
    starter, plan = started({"cut.edl": edl({"sh010_v001": 1.1}), "sh010.cc": cc(1.2)})
    assert '# conflicts = "later"' in starter.text
    with pytest.raises(BakeError, match="two different grades"):
        _ = plan.grades


def test_a_folder_with_no_grades_is_refused_and_nothing_is_written(cli, tmp_path):
    write(tmp_path, {"in/cut.aaf": ""})
    result = cli("init", "--from", "in", cwd=tmp_path)
    assert (result.returncode, "cut.aaf" in result.stderr) == (2, True)
    assert not (tmp_path / "recipe.toml").exists()
