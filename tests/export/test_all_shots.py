"""`bake export 'luts/{shot}.cube' --all-shots`."""

import numpy as np
import PyOpenColorIO as ocio
import pytest

from bake.errors import BakeError
from bake.export.all_shots import export_shots
from bake.export.single_lut import Options
from bake.sources import all_shots
from bake.sources.all_shots import Shots
from bake.sources.by_name import for_lut
from bake.sources.request import Request
from tests.export.hosting import official, through
from tests.oracle import apply
from tests.pipelines import exported
from tests.verify.luts import write_cube

SLOPES = {"sh010": 1.2, "sh010A": 0.8, "é {0} [1]": 1.0}


def grade(folder, name, slope):
    (folder / f"{name}.cc").write_text(
        f"<ColorCorrection><SOPNode><Slope>{slope} 1 1</Slope><Offset>0 0 0</Offset>"
        "<Power>1 1 1</Power></SOPNode></ColorCorrection>"
    )


@pytest.fixture
def show(tmp_path):
    (tmp_path / "show.toml").write_text('quality = "draft"\n[grades]\nfiles = ["*.cc"]\n')
    for name, slope in SLOPES.items():
        grade(tmp_path, name, slope)
    return tmp_path


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setattr(
        "bake.export.all_shots.core_count", lambda: 2
    )  # so that shots are made in threads anywhere


def request(show, **names):
    return Request(**{"space": "ACEScct", "target": "sdr", "recipe": show / "show.toml"} | names)


def written(show, pattern="luts/{shot}.cube", size=4, **names):
    outcomes = export_shots(show / pattern, Shots(request(show, **names)), Options(size, force=True))
    assert not any(outcome.error for outcome in outcomes)
    return {outcome.shot for outcome in outcomes if outcome.is_written}


def test_each_shot_has_its_own_grade_whatever_the_variable_says(cli, show):
    options = "--all-shots", "--input", "ACEScct", "--target", "sdr", "--recipe", "show.toml", "--size", 9
    result = cli("export", "luts/{shot}.cube", *options, cwd=show, env={"SHOT": "sh010"})
    assert (result.returncode, result.stdout) == (0, "luts/{shot}.cube: 3 written, 0 unchanged\n")
    assert "[3/3]" in result.stderr
    assert sorted(path.stem for path in (show / "luts").iterdir()) == sorted(SLOPES)
    codes = np.array([[0.5] * 3])
    for name, slope in SLOPES.items():
        wanted = official(apply(ocio.CDLTransform(slope=[slope, 1, 1]), codes), "ACEScct")
        np.testing.assert_allclose(through(show / "luts" / f"{name}.cube", codes), wanted, atol=0.02)
    exported(show / "one.cube", for_lut(request(show, shot="sh010A")), size=9)
    assert (show / "one.cube").read_bytes() == (show / "luts" / "sh010A.cube").read_bytes()


@pytest.mark.parametrize("suffix", [".cube", ".3dl", ".vlt"])
def test_a_second_run_writes_nothing(show, suffix):
    for name in ("sh010", "sh010A"):
        (show / f"{name}.cc").unlink()
    size = None if suffix == ".vlt" else 4
    assert written(show, f"{{shot}}/a{suffix}", size)
    assert not written(show, f"{{shot}}/a{suffix}", size)


def test_only_what_has_changed_is_written_again(show):
    assert written(show) == set(SLOPES)
    grade(show, "sh010", 1.2000001)
    grade(show, "sh020", 1.1)
    assert written(show) == {"sh010", "sh020"}
    damaged = show / "luts" / "sh010A.cube"
    damaged.write_bytes(damaged.read_bytes()[:-3] + b"77\n")
    (show / "luts" / "sh020.cube").unlink()
    assert written(show) == {"sh010A", "sh020"}


def test_any_other_change_to_the_request_counts(show):
    for name in ("sh010", "sh010A"):
        (show / f"{name}.cc").unlink()
    names = {}
    for change in ({}, {"size": 3}, {"target": "hdr1000"}, {"space": "ACEScc"}, {"looks": ["RGC"]}):
        names |= change
        assert written(show, **names)


def test_one_changed_node_of_a_show_lut_counts(show):
    names = {"target": None, "show_lut": show / "a.cube", "lut_input": "ACEScct", "display": "Rec.1886"}
    for corner in (1, 0.9):
        write_cube(
            show / "a.cube", lambda c, top=corner: np.where((c == [1, 0, 0]).all(1)[:, None], top * c, c)
        )
        assert written(show, **names) == set(SLOPES)


def test_a_shot_that_fails_stops_no_other(show):
    (show / "luts" / "sh010.cube").mkdir(parents=True)
    outcomes = export_shots(show / "luts/{shot}.cube", Shots(request(show)), Options(4, force=True))
    assert [(outcome.is_written, bool(outcome.error)) for outcome in outcomes].count((True, False)) == 2
    assert "Cannot write" in str(outcomes[0].error)


@pytest.mark.parametrize("name", ["../up", "..", "/root", "a\\b", "c:d"])
def test_a_name_cannot_lead_out_of_the_folder(show, monkeypatch, name):
    monkeypatch.setattr(all_shots, "list_shots", lambda _: ["sh010", name])
    with pytest.raises(BakeError, match="shot's name"):
        written(show)
    assert not (show / "luts").exists()


@pytest.mark.parametrize(
    ("pattern", "names", "advice"),
    [
        ("luts/a.cube", {}, "must hold {shot}"),
        ("luts/{shot}.cube", {"shot": "sh010"}, "not both"),
        ("luts/{shot}.cube", {"recipe": None}, "no shots"),
        ("luts/{shot}.cube", {"space": "ACEScg"}, "no shaper"),
        ("luts/{shot}", {}, "End the name"),
    ],
)
def test_a_request_that_suits_no_shot_is_refused_once(show, pattern, names, advice):
    with pytest.raises(BakeError, match=advice):
        written(show, pattern, **names)
    assert not (show / "luts").exists()
