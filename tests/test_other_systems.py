"""What Windows and macOS do differently, as far as it can be set up on any system."""

import os
import re
import subprocess
import sys
import unicodedata
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import OpenImageIO as oiio
import PyOpenColorIO as ocio
import pytest

import bake
from bake import shell
from bake.formats.images.cicp import of_cicp
from bake.ocio import blender
from bake.plates.sequences import list_frames
from tests import oracle, turnover

SMALL = 'quality = "draft"\nsize = 17\n[[view]]\nname = "A"\ndisplays = ["sRGB"]\n'
VERSION_1 = """\
ocio_profile_version: 1
search_path: luts
roles: {default: linear}
displays: {Screen: [!<View> {name: Graded, colorspace: graded}]}
colorspaces:
  - !<ColorSpace> {name: linear}
  - !<ColorSpace> {name: graded, from_reference: !<FileTransform> {src: %s, interpolation: linear}}
  - !<ColorSpace> {name: other, from_reference: !<FileTransform> {src: %s, interpolation: linear}}
"""


def test_a_script_with_no_main_guard_can_build_with_workers(tmp_path):
    (tmp_path / "r.toml").write_text(SMALL + '[[view]]\nname = "B"\npeak = 600\ndisplays = ["PQ"]\n')
    (tmp_path / "script.py").write_text("import bake\nprint('once')\nbake.build_config('r.toml', jobs=2)\n")
    env = os.environ | {"PYTHONPATH": str(oracle.ROOT)}
    result = subprocess.run(
        [sys.executable, "script.py"], cwd=tmp_path, env=env, capture_output=True, text=True
    )
    assert (result.returncode, result.stdout, result.stderr) == (0, "once\n", "")


@pytest.mark.parametrize("profile", ["2.1", "1"])
def test_a_drives_colon_does_not_split_the_search_path(tmp_path, monkeypatch, profile):
    show = tmp_path / ("show" if os.name == "nt" else "D:/show")
    turnover.write(show, {"config.ocio": VERSION_1 % ("$SEQ.cube", "a.cube"), "luts/a.cube": turnover.LUT})
    monkeypatch.setenv("SEQ", "a")
    done = bake.downgrade_config(show / "config.ocio", show / "old", profile=profile)
    config = ocio.Config.CreateFromFile(str(done.config))
    np.testing.assert_allclose(
        oracle.run(config.getProcessor("linear", "graded"), np.ones((1, 3))), 0.9, 1e-5
    )


def test_every_missing_lut_is_named(tmp_path):
    turnover.write(tmp_path, {"config.ocio": VERSION_1 % ("a.cube", "b.cube")})
    with pytest.raises(bake.BakeError, match=r"(?s)a\.cube is missing.*b\.cube is missing"):
        bake.downgrade_config(tmp_path / "config.ocio", tmp_path / "old")


def test_an_accented_shot_validates_in_the_c_locale(cli, tmp_path):
    grades = '[grades]\nfiles = ["cut.edl"]\nspace = "ACEScct"\n'
    turnover.write(tmp_path, {"r.toml": SMALL + grades, "cut.edl": turnover.edl({"scène": 1.1})})
    bake.build_config(tmp_path / "r.toml", tmp_path)
    result = cli("validate", cwd=tmp_path, env={"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"})
    assert result.returncode == 0, result.stderr


def test_a_sequence_is_found_with_its_accent_in_either_form(tmp_path):
    (tmp_path / unicodedata.normalize("NFD", "scène.0007.png")).touch()
    (frame,) = list_frames(tmp_path / "scène.####.png", tmp_path / "out.####.png", None).frames
    assert frame.source.is_file() and frame.output.name == "out.0007.png"


def test_a_sequence_is_found_in_another_case_only_where_the_system_ignores_case(tmp_path, monkeypatch):
    (tmp_path / "plate.0007.png").touch()
    names = tmp_path / "Plate.####.png", tmp_path / "out.####.png", None
    if not (tmp_path / "PLATE.0007.png").exists():
        with pytest.raises(bake.BakeError, match="No file matches"):
            list_frames(*names)
        monkeypatch.setattr(Path, "samefile", lambda path, other: str(path).lower() == str(other).lower())
    assert [frame.output.name for frame in list_frames(*names).frames] == ["out.0007.png"]


def test_p3_as_openimageio_tags_it_is_gamma_2_6():
    assert of_cicp(oiio.ColorConfig().get_cicp("g26_p3d65_display")).interop_id == "g26_p3d65_display"


def test_hints_suit_both_of_windows_shells(monkeypatch):
    monkeypatch.setattr(shell, "os", SimpleNamespace(name="nt"))
    assert shell.typed("bake", "inspect", r"D:\my show\a.cube") == r'bake inspect "D:\my show\a.cube"'
    hint = shell.setting("OCIO", r"D:\Bob's\config.ocio")
    assert r"$env:OCIO = 'D:\Bob''s\config.ocio'" in hint and r'''set "OCIO=D:\Bob's\config.ocio"''' in hint


def test_no_example_has_quotes_or_a_line_break_that_cmd_misreads():
    paths = [oracle.ROOT / "README.md", *oracle.ROOT.glob("docs/**/*.md"), *oracle.ROOT.glob("bake/cli/*.py")]
    lines = [line for path in paths for line in path.read_text("utf-8").splitlines()]
    commands = [line.partition("  #")[0] for line in lines if re.match(r"\s*(Example: )?bake ", line)]
    assert len(commands) > 50
    assert not [line for line in commands if re.search(r" '|\\$", line)]


@pytest.mark.parametrize(
    ("system", "homes"),
    [
        ("win32", ["Blender Foundation/Blender 4.10/4.10", "Blender Foundation/Blender 4.5/4.5"]),
        ("darwin", ["Applications/Blender.app/Contents/Resources/99.0"]),
        ("linux", ["blender-99.0.1-linux-x64/99.0"]),
    ],
)
def test_the_newest_blender_is_found_in_each_systems_usual_place(tmp_path, monkeypatch, system, homes):
    configs = [f"{home}/datafiles/colormanagement/config.ocio" for home in homes]
    turnover.write(tmp_path, dict.fromkeys(configs, ""))
    monkeypatch.setattr(blender, "sys", SimpleNamespace(platform=system))
    for name in ("HOME", "USERPROFILE", "PROGRAMFILES", "PATH"):
        monkeypatch.setenv(name, str(tmp_path))
    assert Path(blender.blender_config("blender", Path())).samefile(tmp_path / configs[0])
