"""`bake build`, `bake init` and `bake list`, as a user runs them."""

import re

from bake.recipe.load import load_plan
from tests.building.folders import OLD, PQ, build_text, peaks, recipe
from tests.oracle import OFFICIAL


def test_build_prints_its_result_to_stdout_and_progress_to_stderr(cli, folder):
    (folder / "recipe.toml").write_text(recipe(100, 1000))
    result = cli("build", "recipe.toml", cwd=folder)
    assert (result.returncode, result.stderr) == (0, "[1/1] B\n")
    assert re.search(r"A +17 points, up to date\n +B +17 points, baked", result.stdout)
    assert str(folder / "configs" / "config.ocio") in result.stdout
    assert peaks(folder) == [100, 1000]


def test_a_caveat_is_a_warning_even_when_the_view_is_cached(cli, tmp_path):
    build_text(recipe(48), tmp_path)
    result = cli("build", "recipe.toml", cwd=tmp_path)
    assert (result.returncode, "up to date" in result.stdout) == (0, True)
    assert re.fullmatch(r'warning: view "A": .*scale = 0\.48.*\n', result.stderr)


def test_a_bad_recipe_gives_one_message_and_exit_2(cli, tmp_path):
    (tmp_path / "show.toml").write_text(OLD.replace("peak = 600", "peek = 600"))
    result = cli("build", "show.toml", cwd=tmp_path)
    assert (result.returncode, result.stdout) == (2, "")
    assert result.stderr == (
        'error: show.toml, line 10, view "B", key "peek": There is no such key. Did you mean "peak"?\n'
    )
    assert [path.name for path in tmp_path.iterdir()] == ["show.toml"]


def test_init_writes_the_default_recipe_and_never_overwrites(cli, tmp_path):
    path = tmp_path / "recipe.toml"
    assert cli("init", cwd=tmp_path).returncode == 0
    assert load_plan(path).recipe == load_plan().recipe
    path.write_text(re.sub(r"(?m)^# (?=\w+ = |\[\[)", "", path.read_text()))
    assert len(load_plan(path).views) == 6  # the examples in its comments are sound
    mine = path.read_text()
    again = cli("init", cwd=tmp_path)
    assert (again.returncode, "already exists" in again.stderr, path.read_text()) == (2, True, mine)


def test_list_shows_a_recipes_names_and_the_official_spaces(cli, tmp_path):
    (tmp_path / "show.toml").write_text(OLD + '[[look]]\nname = "[bold]Warm"\nsaturation = 1.1')
    result = cli("list", tmp_path / "show.toml")
    assert (result.returncode, result.stderr) == (0, "")
    assert f"  {PQ}\n    A\n    B\n" in result.stdout
    for name in ("[bold]Warm", *OFFICIAL.getColorSpaceNames(), *OFFICIAL.getLookNames()):
        assert f"\n  {name}" in result.stdout
