"""Each fault is named with its file, line, view and key, and with the fix."""

import re

import pytest

from bake import limits
from bake.errors import BakeError
from bake.recipe.load import load_plan

VIEW = '[[view]]\nname = "First"\ndisplays = "sRGB"\n[[view]]\nname = "Monitor"\ndisplays = ["PQ"]\n'
PRIMARIES = "gamut = {{red = [0.1, 0.1], green = {}, blue = [0.3, 0.3]}}".format


@pytest.mark.parametrize(
    ("line", "key", "words"),
    [
        ("peek = 600", "peek", 'Did you mean "peak"'),
        ('quality = "draft"', "quality", "top of the recipe"),
        ('config = "a.ocio"', "config", 'rendering = "ocio"'),
        ('rendering = "aces3"', "rendering", 'Did you mean "aces2"'),
        ("peak = 0", "peak", "more than 0"),
        ("peak = nan", "peak", "finite"),
        ("peak = 10001", "peak", "at most 10000"),
        ("peak = true", "peak", "a number"),
        ('peak = "48 fL"', "peak", "a number"),
        ('scale = "0,48"', "scale", "as 0.5"),
        ("size = 16", "size", "at least 17"),
        ("size = 100000", "size", "at most 129"),
        ("size = 33.5", "size", "whole number"),
        ("tolerance = 1\nsize = 33", "tolerance", "either size or tolerance"),
        ('gamut = "Rec.202"', "gamut", 'Did you mean "Rec.2020"'),
        ("gamut = [[0.64, 0.33], [0.3, 0.6], [0.15, 0.06]]", "gamut", "red = [x, y]"),
        (PRIMARIES("[0.2, 0.2]"), "gamut", "one line"),
        (PRIMARIES("[0.2]"), "gamut.green", "missing"),
        (PRIMARIES("[0.2, nan]"), "gamut.green", "finite"),
        (PRIMARIES("[30, 0.6]"), "gamut.green", "at most 2"),
        ("gamut = {red = [0.3, 0.6], green = [0.64, 0.33], blue = [0.15, 0.06]}", "gamut", "swapped"),
        ("white = [0.9, 0.05]", "white", "outside the primaries"),
    ],
)
def test_a_fault_in_a_view(load, line, key, words):
    place = f'show.toml, line 7, view "Monitor", key "{key}": '
    with pytest.raises(BakeError, match=f"^[^\n]*{re.escape(place)}.*{re.escape(words)}.*$"):
        load(VIEW + line)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("version = 2\nnew_key = 1", "line 1.*version 1, not 2. Upgrade"),
        ("peak = 600", r"line 1.*under a \[\[view\]\]"),
        ("tolerance = 1.0", r"line 1.*\[tolerance\]"),
        ("[[views]]", 'line 1.*Did you mean "view"'),
        ("[tolerance]\nfoward = 1", 'line 2, key "tolerance.foward".*"forward"'),
        ("[[view]]\nname = 'A'", 'line 1, view "A", key "displays": It is missing'),
        ("[[view]]\ndisplays = 'PQ'", 'line 1, view 1, key "name"'),
        ("ocio_profile_version: 2", "a config, not a recipe"),
        (VIEW + "peak = 600 nits", "line 7.*number alone"),
        (VIEW + "gamut = P3", "line 7.*double quotes"),
        (VIEW + "peak = 100\npeak = 200", "line 8.*twice"),
        (VIEW + "peak = 100\nPeak = 200", "twice"),
        ('base = "C:\\shows\\a.ocio"', "line 1.*single quotes"),
        ('base = "shows\\new.ocio"', "line 1.*single quotes"),
        (VIEW.replace("PQ", "P3"), 'line 6.*could be "Display P3 - Display"'),
        (VIEW.replace('["PQ"]', "[]"), "line 6.*empty"),
        (VIEW.replace("Monitor", "FIRST"), 'line 5.*earlier view is called "First"'),
        (VIEW.replace("Monitor", "raw"), 'line 5.*"Raw" is the name of a standard view'),
        (VIEW.replace("Monitor", " "), "line 5.*blank"),
        (VIEW.replace("Monitor", "a\\u0000b"), r"line 5.*U\+0000"),
        (VIEW.replace("Monitor", "x" * 201), "line 5.*at most 200"),
        ("[[look]]\nname = 'a'\n[[look]]\nname = 'A'", "line 4.*earlier look"),
        ("[[display]]\nname = 'srgb'\ngamut = 'P3'\nencoding = 2.2", "line 2.*standard display"),
        (VIEW * (limits.MAX_VIEWS // 2 + 1), f"at most {limits.MAX_VIEWS}"),
        ("#" * (limits.MAX_RECIPE_BYTES + 1), "over the limit"),
        ("size = " + "[" * 5000, "deeply nested"),
    ],
    ids=lambda value: value[:40],
)
def test_a_fault_elsewhere(load, text, words):
    with pytest.raises(BakeError, match=rf"show\.toml.*{words}"):
        load(text)


def test_faults_in_several_views_are_reported_together(load):
    with pytest.raises(BakeError, match=r'line 2, view "First".*\n.*line 6, view "Monitor"'):
        load(VIEW.replace("[[view]]", "[[view]]\nsize = 1"))


@pytest.mark.parametrize("name", ["missing.toml", "."])
def test_a_path_that_is_no_file(tmp_path, name):
    with pytest.raises(BakeError, match="Cannot read"):
        load_plan(tmp_path / name)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ("displays = 'sRGB'\npeak = 600", "600 nits, but the signal of sRGB - Display ends at 100"),
        ("displays = 'HLG'\npeak = 2000", "ends at 1000"),
        ("displays = 'P3-D65'\npeak = 225\nscale = 0.48", "108 nits"),
        ("displays = 'sRGB'\ngamut = 'P3'", "wider than sRGB - Display"),
        ("displays = 'Display P3'\ngamut = 'Adobe RGB'", "wider than Display P3"),
        ("displays = ['PQ', 'ST2084']", "that of Rec.2100-PQ - Display, is wider than ST2084"),
    ],
)
def test_a_view_that_its_display_cannot_show(load, keys, words):
    with pytest.raises(BakeError, match=words):
        load(f"[[view]]\nname = 'A'\n{keys}")


@pytest.mark.parametrize(
    "keys",
    [
        "displays = 'PQ'\npeak = 10000\ngamut = 'P3'",
        "displays = 'HLG'\npeak = 2000\nscale = 0.5\ngamut = 'P3-DCI'",
        "displays = 'P3-D65'\npeak = 100\nscale = 0.48\nwhite = 'D60'",
    ],
)
def test_a_view_that_just_fits_is_accepted(load, keys):
    assert len(load(f"[[view]]\nname = 'A'\n{keys}").views) == 1
