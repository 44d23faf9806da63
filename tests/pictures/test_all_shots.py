"""`bake apply --all-shots`, and plates that do not go with $SHOT or with the config's rules."""

import json
import re

import numpy as np
import pytest

from tests.pictures.files import read
from tests.pictures.files import write as write_image
from tests.turnover import SMALL, VIEWS, edl, graded, shown, write

pytestmark = pytest.mark.xdist_group("review frames")
PIXELS = np.array([[[0.18, 0.18, 0.18], [0.3, 0.2, 0.1]]])
SLOPES = {"sh010": 1.02, "sh020.mov": 0.98, "sh030": 1.0, "sh040": 1.01, "<b>": None, "sh050": 1.6}
PLATES = "plates/{shot}/{shot}_bg.####.exr"


@pytest.fixture(scope="module")
def show(cli, tmp_path_factory):
    folder = tmp_path_factory.mktemp("show")
    recipe = f'{SMALL.replace("17", "33")}[grades]\nfiles = ["cut.edl"]\n{VIEWS.rpartition("[[view]]")[0]}'
    write(folder, {"cut.edl": edl(SLOPES).replace("<b>", "a&lt;b"), "show.toml": recipe})
    for shot in ("sh010", "sh020", "sh050", "sh099"):
        (folder / "plates" / shot).mkdir(parents=True)
        for frame in (1001, 1002):
            path = folder / "plates" / shot / f"{shot}_bg.{frame}.exr"
            write_image(path, PIXELS, tags={"colorInteropID": "lin_ap0_scene"})
    assert cli("build", "show.toml", cwd=folder).returncode == 0
    return folder


@pytest.mark.parametrize("options", [[], ["--exact"]])
def test_each_shot_gets_its_own_grade_and_those_without_plates_are_listed(cli, show, tmp_path, options):
    out = tmp_path / "{shot}.####.png"
    result = cli("apply", PLATES, out, "--all-shots", *options, cwd=show, env={"SHOT": "sh010"})
    assert result.returncode == 0
    assert "3 shots with no plates: a&lt;b, sh030, sh040." in result.stderr
    assert re.search("no entry in the turnover.*: sh099", result.stderr)
    assert "Wrote 6 of 6 frames, for 3 of 6 shots" in result.stdout
    for shot, slope in (("sh010", 1.02), ("sh020", 0.98), ("sh050", 1.6)):
        wanted = shown(graded(PIXELS[0], slope), "sRGB - Display")
        np.testing.assert_allclose(read(tmp_path / f"{shot}.1002.png")[0][0], wanted, atol=0.02)


def test_a_broken_plate_stops_no_other_shot(cli, show, tmp_path):
    write(
        tmp_path,
        {"sh010.1.exr": "broken", "sh050.1.exr": (show / "plates/sh050/sh050_bg.1001.exr").read_bytes()},
    )
    result = cli("apply", tmp_path / "{shot}.#.exr", tmp_path / "{shot}.#.png", "--all-shots", cwd=show)
    assert (result.returncode, [path.name for path in tmp_path.glob("*.png")]) == (2, ["sh050.1.png"])
    assert "sh010.1.exr" in result.stderr.partition("error:")[2]


@pytest.mark.parametrize(
    ("plate", "options", "code"),
    [("sh020", [], 2), ("sh099", [], 2), ("sh010", [], 0), ("sh020", ["--shot", "sh010"], 0)],
)
def test_a_left_over_shot_is_refused_on_another_shots_plate(cli, show, tmp_path, plate, options, code):
    source, view = PLATES.format(shot=plate), ["--display", "sRGB", "--view", "Graded"]
    result = cli("apply", source, tmp_path / "a.####.png", *view, *options, cwd=show, env={"SHOT": "sh010"})
    assert (result.returncode, f"is named for {plate}" in result.stderr) == (code, code == 2)


def test_the_report_lists_each_grade_and_marks_the_odd_one(cli, show):
    result = cli("validate", "--images", PLATES, cwd=show)
    assert "1 grade far from the rest: sh050" in result.stdout
    shots = {
        shot["name"]: shot
        for shot in json.loads((show / "reports/accuracy.json").read_text("utf-8"))["shots"]
    }
    assert [name for name, shot in shots.items() if shot["stands_out"]] == ["sh050"]
    assert "more red" in shots["sh050"]["stands_out"]
    assert (shots["sh020.mov"]["plate"], shots["sh030"]["plate"]) == ("sh020_bg.1002.exr", None)
    assert (shots["sh010"]["source"], shots["sh010"]["grade"][:13]) == ("cut.edl, line 6", "SOP (1.02 1 0")
    page = (show / "reports/index.html").read_text("utf-8").partition('id="shots"')[2]
    assert (len(set(re.findall('src="(data:[^"]*)', page))), "a&amp;lt;b" in page) == (6, True)
