"""A turnover says a thing several times, under several names. Each shot gets it once."""

import copy
import re
import unicodedata

import numpy as np
import PyOpenColorIO as ocio
import pytest

import bake
from bake.build.builder import build
from bake.errors import BakeError
from bake.sources.shot_choice import list_shots
from bake.verify.grade_check import check_grades
from tests import oracle
from tests.pipelines import named
from tests.turnover import (
    HALF,
    LUT,
    RGC,
    TIMES,
    ale,
    amf,
    amf_cdl,
    assert_close,
    cc,
    ccc,
    cdl_lines,
    compressed,
    cube,
    edl,
    event,
    graded,
    in_log,
    nodes,
    shown,
    slopes,
    sop,
    view_cube,
    write,
)

COLOURS = oracle.scene_colours(100, stops=(-4, 4))
SHOW = '[[view]]\nname = "Show"\nlooks = ["Shot grade"]\ndisplays = ["Rec.1886"]\n'
LOOK, NEUTRAL = "<file>half.clf</file>", "*ASC_SOP (1 1 1)(0 0 0)(1 1 1)\n*ASC_SAT 1\n"
CHAIN = {"a.amf": amf("sh010", amf_cdl(1.1), LOOK), "half.clf": HALF}
CLIP = event(1) + "* FROM CLIP NAME: sh010\n"
LATER = 'conflicts = "later"'


def unchanged(aces):
    return aces


def chain(slope):
    return lambda aces: graded(aces, slope) / 2


def cdl(slope, **keys):
    return lambda aces: graded(aces, slope, **keys)


CASES = {  # files, keys, what sh010 must get, and a part of what must be said
    "a CDL in its AMF too": (CHAIN | {"sh010.cc": cc(1.1)}, "", chain(1.1), ""),
    "and in a later file": (
        CHAIN | {"sh010.cc": cc(1.1), "z.edl": edl({"sh010": 1.1})},
        LATER,
        chain(1.1),
        "",
    ),
    "a regrade keeps the look": (CHAIN | {"sh010.cc": cc(1.2)}, LATER, chain(1.2), "other looks were kept"),
    "an AMF that is a part of another": (
        CHAIN | {"b.amf": amf("sh010", amf_cdl(1.1))},
        LATER,
        chain(1.1),
        "",
    ),
    "rounded in the EDL": (
        {"a.edl": edl({"sh010": 1.1235}), "sh010.cc": cc(1.123456)},
        "",
        cdl(1.123456),
        "",
    ),
    "neutral in the EDL": ({"a.edl": CLIP + NEUTRAL, "sh010.cc": cc(1.1)}, "", cdl(1.1), "neutral CDL"),
    "applied": (
        {"a.amf": amf("sh010", applied=[amf_cdl(1.1)]), "sh010.cc": cc(1.1)},
        "",
        unchanged,
        "not applied again",
    ),
    "applied, and then a look": (
        {"a.amf": amf("sh010", LOOK, applied=[amf_cdl(1.1)]), "half.clf": HALF, "a.edl": edl({"sh010": 1.1})},
        LATER,
        lambda aces: aces / 2,
        "not applied again",
    ),
    "applied, but ignored": (
        {"a.amf": amf("sh010", applied=[amf_cdl(1.1)]), "sh010.cc": cc(1.1)},
        'applied = "ignore"',
        cdl(1.1),
        "",
    ),
    "another is applied": (
        {"a.amf": amf("sh010", applied=[amf_cdl(2)]), "sh010.cc": cc(1.1)},
        "",
        cdl(1.1),
        "warning: A CDL was applied on top",
    ),
    "compression in the AMF": (
        {"a.amf": amf("sh010", RGC), "sh010.cc": cc(1.1)},
        "",
        lambda aces: graded(compressed(aces), 1.1),
        "",
    ),
    "no working space": ({"a.amf": amf("sh010", nodes(1.1))}, "", cdl(1.1), "ACEScct was taken"),
    "a stated one": (
        {"a.amf": amf("sh010", nodes(1.1))},
        'space = "LogC4"',
        cdl(1.1, space="ARRI LogC4"),
        "",
    ),
    "a cube of the CDL": (
        {"sh010.cc": cc(1.1), "sh010.cube": cube(in_log(cdl(1.1)))},
        "",
        cdl(1.1),
        "a bake of",
    ),
    "a cube of an applied CDL": (
        {"a.amf": amf("sh010", applied=[amf_cdl(1.1)]), "sh010.cube": cube(in_log(cdl(1.1)))},
        "",
        unchanged,
        "a bake of",
    ),
    "another cube": ({"sh010.cc": cc(1.1), "sh010.cube": LUT}, "", cdl(1.1, gain=0.9), "after its grade"),
    "which holds the grade": (
        {"sh010.cc": cc(1.1), "sh010.cube": LUT},
        'lut = "grade"',
        lambda aces: oracle.run(oracle.OFFICIAL.getProcessor("ACEScct", "aces"), 0.9 * in_log_codes(aces)),
        "no other was applied",
    ),
    "a media suffix": ({"a.edl": edl({"sh010.MOV": None}), "sh010.cc": cc(1.1)}, "", cdl(1.1), ""),
    "a sequence": ({"a.edl": edl({"sh010.[1001-1100].exr": 1.1}), "sh010.cc": cc(1.1)}, "", cdl(1.1), ""),
    "a circled take": (
        {"a.edl": edl({"sh010*": 1.1}), "b.edl": edl({"sh010": None})},
        "",
        cdl(1.1),
        "lost its star",
    ),
    "a trimmed name": (
        {"a.edl": edl({"sh010_bg01_v002": None}), "grade_sh010.cc": cc(1.1)},
        "trim = true",
        cdl(1.1),
        "",
    ),
    "an EDL called .cdl": ({"cut.cdl": edl({"sh010": 1.1})}, "", cdl(1.1), ""),
    "a marked event": (
        {"a.edl": event(1) + ">" + CLIP.replace("001", "002") + cdl_lines(1.1)},
        "",
        cdl(1.1),
        "",
    ),
    "an AMF by name": (
        {"a.edl": CLIP + "* AMF_NAME Day.amf\n", "day.amf": amf("", amf_cdl(1.1), LOOK), "half.clf": HALF},
        "",
        chain(1.1),
        "",
    ),
    "an AMF by UUID": (
        {
            "a.ale": ale("sh010\tb.amf\tAB-1", columns="Name\tAMF_NAME\tAMF_UUID"),
            "in/a.amf": amf("", amf_cdl(1.1), uuid="ab-1"),
        },
        "",
        cdl(1.1),
        "",
    ),
    "a LUT by name": (
        {"a.edl": CLIP + cdl_lines(1.1) + "* ASC_Out soft\n", "soft.cube": LUT},
        "",
        cdl(1.1, gain=0.9),
        "taken as its own",
    ),
    "a show LUT by name": (
        {"a.edl": CLIP + cdl_lines(1.1) + "* LUT: D:\\luts\\show.cube\n", "show.cube": view_cube()},
        "",
        cdl(1.1),
        "warning: A clip names a display LUT",
    ),
    "a correction by id": (
        {"a.edl": CLIP + "* ASC_CC_XML cc7\n", "day.ccc": ccc({"cc7": 1.1})},
        "",
        cdl(1.1),
        "",
    ),
    "a look from another machine": (
        {
            "a.amf": amf("sh010", amf_cdl(1.1), "<file>file:///D:/looks/Half.clf</file>"),
            "looks/half.clf": HALF,
        },
        "",
        chain(1.1),
        "found beside it",
    ),
}


def in_log_codes(aces):
    return oracle.run(oracle.OFFICIAL.getProcessor("aces", "ACEScct"), aces)


@pytest.mark.parametrize("case", CASES)
def test_a_shot_gets_what_its_files_say_once(plan_of, tmp_path, case):
    files, keys, wanted, says = CASES[case]
    write(tmp_path, files)
    plan = plan_of(f"[grades]\nfiles = {list(files)}\n{keys}")
    assert list(plan.grades.shots) == ["sh010"]
    assert_close(
        (plan.shot_look("sh010") or unchanged)(COLOURS), wanted(COLOURS), 1e-4 if "round" in case else 3e-4
    )
    assert says in "\n".join(plan.grades.notes)


@pytest.mark.parametrize(
    ("files", "says"),
    [
        ({"a.edl": CLIP + "* ASC_Out print\n"}, 'LUT that is not here.*line 3: "print"'),
        ({"a.edl": CLIP + "* AMF_NAME day.amf\n"}, "AMF that is not here"),
        ({"a.edl": CLIP + "* ASC_Inp LogC\n"}, "line about colour.*ASC_Inp LogC"),
        ({"a.edl": CLIP + "* EFFECT NAME: COLOR CORRECTION\n"}, "line about colour"),
        ({"a.edl": CLIP + f"*ASC_SOP {sop(1.1)}\n"}, "no ASC_SAT"),
        ({"a.edl": CLIP + event(2, tracks="A") + cdl_lines(1.1)}, "on black or on sound.*line 4"),
        ({"a.edl": CLIP + event(2, "BL") + cdl_lines(1.1)}, "on black or on sound"),
        ({"a.edl": CLIP + ">" + event(2) + cdl_lines(1.1)}, "left out, because it has no clip name"),
        ({"a.ale": ale(f"sh010\t{sop(1.1)}")}, "no ASC_SAT, so its saturation is 1.*line 9"),
        ({"a.ale": ale(f"sh010\t{sop(1.1)}\t0.8") + "sh020"}, "cut short"),
        ({"a.ale": ale("sh010\t1.1 1 1", columns="Name\tCDL Slope")}, 'column "CDL Slope" was not used'),
        (
            {"a.ale": ale(f"sh010\t{sop(1.1)}\t1\t{sop(1.2)}", columns="Name\tASC_SOP\tASC_SAT\tCDL")},
            "differs",
        ),
        (
            {"a.cdl": f"<C><InputDescription>LogC</InputDescription>{cc(1.1)}</C>"},
            '"LogC"',
        ),
        ({"sh010.cc": cc(1.1), "cut.aaf": ""}, "is not read.*cut.aaf"),
        ({"sh010.cc": cc(1.1), "sh010.cube": view_cube(1.1)}, 'tone mapped twice.*lut = "view"'),
        ({"a.edl": edl({"a.mov": 1.1, "a.mxf": 1.2})}, "stay two shots"),
    ],
)
def test_what_is_not_used_is_reported(grades_of, files, says):
    notes = grades_of(files, listed=["*.[ace]*"]).notes
    assert [note for note in notes if re.search(says, note)], notes


def test_every_conflict_is_in_one_message(grades_of):
    files = CHAIN | {
        "sh010.cc": cc(1.2),
        "cut.edl": edl({"b.mov": 1.1, "c": 1.1}),
        "b.cc": cc(1.2),
        "bad.ale": "x",
    }
    files |= {"c1.amf": amf("c", amf_cdl(1.1)), "c2.amf": amf("c", applied=[amf_cdl(1.1)])}
    with pytest.raises(BakeError) as error:
        grades_of(files)
    wanted = (
        "4 faults",
        "bad.ale",
        '"b" has two different',
        '"c" has a look that is marked',
        '"sh010" has two',
    )
    for part, line in zip(wanted, str(error.value).splitlines(), strict=True):
        assert part in line


def test_a_cdl_is_not_guessed_into_a_chain_that_may_hold_it(grades_of):
    with pytest.raises(BakeError, match="two different grades"):
        grades_of({"a.amf": amf("sh010", LOOK), "half.clf": HALF, "sh010.cc": cc(1.1)})


def test_a_decision_may_refer_to_a_correction_and_is_named_by_its_media(grades_of):
    decisions = [
        f'<MediaRef ref="/x/A001.mov"/>{cc(1.1, "a")}',
        '<MediaRef ref="b.dpx"/><ColorCorrectionRef ref="a"/>',
    ]
    text = "".join(f"<ColorDecision>{each}</ColorDecision>" for each in [*decisions, cc(1.2, "c")])
    grades = grades_of(
        {"day.cdl": f"<ColorDecisionList>{text}</ColorDecisionList>", "cut.edl": edl({"A001": None})}
    )
    assert slopes(grades) == {"A001": 1.1, "a": 1.1, "b": 1.1, "c": 1.2}
    with pytest.raises(BakeError, match='line 3: no file here has the correction "gone"'):
        grades_of({"cut.edl": CLIP + "* ASC_CC_XML gone\n"})


def test_shots_with_no_other_name_are_named_by_event(grades_of):
    cut = (
        event(1, "AX")
        + cdl_lines(1.1)
        + event(2, "AX")
        + event(2, "AX", "D 024")
        + cdl_lines(1.1)
        + cdl_lines(1.2)
    )
    assert slopes(grades_of({"r1.edl": cut})) == {"001": 1.1, "002": 1.2}
    both = grades_of({"r1.edl": cut, "r2.edl": f"1 A V C {TIMES}\n{cdl_lines(1.3)}"}, 'name = "event"')
    assert slopes(both) == {"r1_001": 1.1, "r1_002": 1.2, "r2_1": 1.3}


def test_a_shot_gets_the_grade_of_its_camera_clip(grades_of):
    cut = event(1) + "* FROM CLIP NAME: 12A/3\n* SOURCE FILE: A001C003.mov\n"
    assert slopes(grades_of({"cut.edl": cut, "A001C003.cc": cc(1.1)})) == {"12A_3": 1.1, "A001C003": 1.1}


def through(config, shot, transform):
    context = copy.deepcopy(config.getCurrentContext())
    context["SHOT"] = shot
    return oracle.run(config.getProcessor(context, transform, oracle.FORWARD), COLOURS)


def test_every_spelling_works_in_a_host_and_a_shots_view_lut_is_shown_as_it_is(plan_of, tmp_path):
    decomposed = unicodedata.normalize("NFD", "café")
    cut = edl({"C001.mov": None, decomposed: 1.2, "sh030": 1.3}) + CLIP + "* AMF_NAME day.amf\n"
    files = {
        "cut.edl": cut,
        "C001.cc": cc(1.1),
        "day.amf": amf("", amf_cdl(0.9)),
        "sh030.cube": view_cube(1.3),
    }
    write(tmp_path, files)
    built = build(plan_of(f'[grades]\nfiles = {list(files)}\nlut = "view"\n{SHOW}'), tmp_path, jobs=1)
    config, look = (
        ocio.Config.CreateFromFile(str(built.config)),
        ocio.LookTransform("aces", "aces", "Shot grade"),
    )
    for name, slope in {
        "C001": 1.1,
        "C001.mov": 1.1,
        "café": 1.2,
        decomposed: 1.2,
        "day": 0.9,
        "sh010": 0.9,
    }.items():
        assert_close(through(config, name, look), graded(COLOURS, slope))
        for source in (built.plan, str(built.config)):
            pipeline = named(source, "Rec.1886", "Show", shot=name)
            np.testing.assert_allclose(
                pipeline.transform(COLOURS[:9]), shown(graded(COLOURS[:9], slope)), atol=0.1
            )
    assert list_shots(pipeline) == list(built.plan.grades.shots) == ["C001", "café", "sh010", "sh030"]

    lut = ocio.FileTransform(str(tmp_path / "sh030.cube"), interpolation=ocio.INTERP_TETRAHEDRAL)
    wanted = oracle.apply(lut, in_log_codes(COLOURS))
    exact = named(built.plan, "Rec.1886", "Show", shot="sh030").transform(COLOURS)
    hosted = through(config, "sh030", ocio.DisplayViewTransform("aces", "Rec.1886 Rec.709 - Display", "Show"))
    assert np.percentile(np.abs(exact - wanted), 95) < 1e-3
    assert np.median(np.abs(hosted - wanted)) < 0.02  # a 17-point draft
    assert check_grades(built)[0] == []


def test_the_api_lists_a_shot_once_and_finds_it_by_either_name(tmp_path):
    write(tmp_path, {"cut.edl": edl({"C001.mov": None}), "C001.cc": cc(1.1)})
    grades = bake.read_grades(tmp_path / "*")
    assert (list(grades), grades["C001.mov"].cdls[0].slope[0]) == (["C001"], 1.1)
