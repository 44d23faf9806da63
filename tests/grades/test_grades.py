"""Which grade `[grades]` finds for which shot."""

import pytest

from bake import limits
from bake.errors import BakeError
from tests.turnover import HALF, LUT, RGC, ale, amf, amf_cdl, cc, ccc, cdl_lines, edl, event, slopes, sop


def test_every_format_names_its_shots(grades_of):
    files = {
        "cut.edl": edl({"sh010": 1.1, "sh010A": 1.2, "slate": None}),
        "reels.edl": event(1, "A007") + cdl_lines(1.3),
        "day.ale": ale(f"sh020\t{sop(1.4)}\t0.8", "sh010\t\t"),
        "sh030.cc": cc(1.5, "cc0001"),
        "sh040.cdl": f"<ColorDecisionList><ColorDecision>{cc(1.6)}</ColorDecision></ColorDecisionList>",
        "one.ccc": ccc({"sh050": 1.7}),
        "x.amf": amf("sh060", amf_cdl(1.8)),
    }
    grades = grades_of(files)
    assert slopes(grades) == {
        **{"sh010": 1.1, "sh010A": 1.2, "slate": None, "A007": 1.3, "sh020": 1.4},
        **{"sh030": 1.5, "sh040": 1.6, "sh050": 1.7, "sh060": 1.8},
    }
    assert grades.summary == "8 shots graded, from 7 files; 1 clip had no grade."
    assert grades.shots["sh010A"].source.endswith("cut.edl, line 10")
    assert [note.split(" (")[0] for note in grades.notes] == [
        "The file has no clip names, so the reel names the shot",
        "The file's name was used; name = \"id\" takes the correction's id",
    ]


def test_each_file_can_be_named_its_own_way(grades_of):
    files = {
        "cut.edl": f"{event(1)}* LOC: 01:00:00:02 RED a sh010\n{cdl_lines(1.1)}{event(2)}{cdl_lines(1.9)}",
        "day.ale": ale(f"A001\tsh020_bg\t{sop(1.2)}\t0.8", columns="Name\tVFX ID\tASC_SOP\tASC_SAT"),
        "a.cc": cc(1.3, "sh030"),
        "ep1_40_v2.cc": cc(1.4),
    }
    listed = r"""["*.edl", "day.ale", {path = "a.cc", name = "id"}, {path = "ep*.cc", pattern = '_(\d+)_'}]"""
    grades = grades_of(files, "name = 'marker'\ncolumn = 'vfx id'\npattern = 'sh\\d+'", listed)
    assert slopes(grades) == {"sh010": 1.1, "sh020": 1.2, "sh030": 1.3, "40": 1.4}
    assert "left out, because it has no marker" in grades.notes[0]


def test_a_code_page_is_said_to_be_a_guess_unless_it_is_given(grades_of):
    files = {"cut.edl": edl({"été": 1.1}).encode("mac-roman")}
    assert "Latin-1" in grades_of(files).notes[0]
    grades = grades_of(files, 'encoding = "mac-roman"')
    assert (slopes(grades), grades.notes) == ({"été": 1.1}, [])


def test_two_grades_for_a_shot_are_refused_with_both_places_unless_the_later_wins(grades_of):
    files = {"day10.edl": edl({"sh010": 1.2}), "day2.edl": edl({"sh010": 1.1}), "sh010.cc": cc(1.1)}
    assert slopes(grades_of(files, listed=["day2.edl", "sh010.cc"])) == {"sh010": 1.1}
    with pytest.raises(
        BakeError, match=r'"sh010" has two .*day2.edl, line 6 and .*day10.edl, line 6.*"later"'
    ):
        grades_of(files, listed=["day*.edl"])
    assert slopes(grades_of(files, 'conflicts = "later"', ["day*.edl"])) == {"sh010": 1.2}
    assert slopes(grades_of(files, 'conflicts = "later"', ["day*.edl", "day2.edl"])) == {"sh010": 1.1}


def test_the_later_file_does_not_settle_a_conflict_inside_one_file(grades_of):
    with pytest.raises(BakeError, match=r"line 6 and .* line 10"):
        grades_of(
            {"cut.edl": edl({"sh010_a": 1.1, "sh010_b": 1.2})}, "conflicts = 'later'\npattern = 'sh...'"
        )


def test_a_glob_takes_any_case_of_suffix_and_passes_over_other_files(grades_of):
    files = {"in/sh010.CC": cc(1.1), "in/._sh010.cc": "\0", "all/b/sh020.cc": cc(1.2), "all/notes.pdf": "x"}
    files["all/luts/look.0123456789ab.clf"] = HALF  # as a build names it
    grades = grades_of(files, listed=["in/*.cc", "all/**/*", "late/*.edl"])
    assert slopes(grades) == {"sh010": 1.1, "sh020": 1.2}
    assert grades.notes == ["late/*.edl matches no grade file."]


def test_an_exported_view_is_not_taken_for_a_shots_lut(grades_of):
    with pytest.raises(BakeError, match="exported with a view in it"):
        grades_of({"sh010.cube": f"# View: Show\n# Made by ocio-bake 0.2.0\n{LUT}"})


def test_a_shots_lut_follows_its_cdl_and_an_amfs_file_goes_in_once(grades_of):
    files = {
        "sh010.cube": LUT,
        "sh010.cc": cc(1.1),
        "sh020.clf": HALF,
        "sh020.amf": amf("sh020", RGC, "<file>sh020.clf</file>", applied=[amf_cdl(2)]),
    }
    shots = grades_of(files).shots
    assert shots["sh010"].description.endswith("SAT 0.8 in ACEScct, then sh010.cube")
    assert shots["sh020"].description == "ACES 1.3 Reference Gamut Compression, then sh020.clf in ACES2065-1"


@pytest.mark.parametrize("name", ["../up", "/root", "$HOME", "..", "a\x1bb", "nul", "Default", "x" * 201])
def test_a_name_that_is_no_plain_file_name_is_refused_only_if_it_has_a_grade(grades_of, name):
    assert slopes(grades_of({"cut.edl": edl({name: None, "a": 1.1})})) == {"a": 1.1}
    with pytest.raises(BakeError, match=r"cut.edl, line 6: The shot's name .* `pattern`"):
        grades_of({"cut.edl": edl({name: 1.1})})


@pytest.mark.parametrize(
    ("listed", "keys", "message"),
    [
        (["gone.edl"], "", "Cannot read .*gone.edl"),
        (["gone.cube"], "", "Cannot read .*gone.cube"),
        (["gone/*.cc"], "", "No grade file matches gone"),
        (["."], "", "is a folder"),
        (["recipe.toml"], "", "is not named as"),
        (["cut.edl", "SH010.cc"], "", "differs only in case"),
        (["cut.edl"], "pattern = 'zz'", "name no shot.*does not match the pattern"),
        (["cut.edl"], "pattern = '('", 'line 5, key "grades.pattern": This is not a regular'),
        (["cut.edl"], "pattern = '(s)(h)'", "Only one"),
        (["cut.edl"], "encoding = 'hex'", "no such encoding"),
        (["cut.edl"], "name = 'tape'", '"reel"'),
        (["day.ale"], "column = 'Nmae'", 'line 6: there is no column "Nmae". Did you mean "Name"'),
        ("[{path = 'cut.edl', colum = 'x'}]", "", 'Did you mean "column"'),
    ],
)
def test_a_fault_is_explained(grades_of, listed, keys, message):
    with pytest.raises(BakeError, match=message):
        grades_of({"cut.edl": edl({"sh010": 1.1}), "SH010.cc": cc(1.2), "day.ale": ale()}, keys, listed)


@pytest.mark.parametrize(("limit", "noun"), [("MAX_GRADED_SHOTS", "shots"), ("MAX_GRADE_FILES", "files")])
def test_too_many_are_refused(grades_of, monkeypatch, limit, noun):
    monkeypatch.setattr(limits, limit, 2)
    with pytest.raises(BakeError, match=f"more than 2 {noun}"):
        grades_of({f"{name}.cc": cc(1.1) for name in "abc"}, listed=["*.cc"])
