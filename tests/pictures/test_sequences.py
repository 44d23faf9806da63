"""Frame ranges, patterns, and `bake apply` over them."""

import os
import signal
import subprocess
import sys
import time
import tracemalloc
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from bake.errors import BakeError
from bake.pictures.apply import Batch, apply
from bake.plates.sequences import list_frames, parse_frames, parse_pattern, spell_frames
from tests.oracle import ROOT
from tests.pictures.files import SDR, SRGB, plate, read, rendered, write
from tests.pipelines import named

STUDIO = "ocio://studio-config-v4.0.0_aces-v2.0_ocio-v2.5"
VIEW = ("--display", SRGB, "--view", SDR, "--config", STUDIO)
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals or links")
numbers = st.integers(-2000, 200_000)
words = st.text("ab .-_é[]*+($", max_size=6)


@given(
    st.lists(st.tuples(numbers, st.integers(0, 50), st.integers(1, 7)), min_size=1),
    st.sampled_from(["", " "]),
)
def test_ranges_give_the_frames_that_python_counts(ranges, gap):
    text = f",{gap}".join(f"{first}{gap}-{gap}{first + span}x{step}" for first, span, step in ranges)
    counted = {frame for first, span, step in ranges for frame in range(first, first + span + 1, step)}
    assert parse_frames(text) == sorted(counted)


@given(st.lists(numbers, min_size=1))
def test_a_list_of_frames_reads_back(frames):
    assert parse_frames(",".join(map(str, frames))) == sorted(set(frames))


@given(st.sets(st.integers(-20, 20), min_size=1, max_size=20).map(sorted))
def test_spelled_frames_read_back(frames):
    assert parse_frames(spell_frames(frames)) == frames


def test_a_long_list_of_gaps_is_cut_short():
    assert spell_frames([n * n for n in range(2, 102)]).endswith(",400,441 and 80 more")


@given(st.text("0123456789-x, ٣\n", max_size=9) | st.text())
def test_any_text_gives_frames_or_a_message(text):
    try:
        frames = parse_frames(text)
    except BakeError as error:
        assert "--frames" in str(error)
    else:
        assert frames and frames == sorted(set(frames))


@pytest.mark.parametrize("text", ["", "5-1", "1-5x0", "1-", "1.5", "1-999999999", "9" * 5000])
def test_a_bad_or_endless_range_is_refused(text):
    with pytest.raises(BakeError, match="--frames"):
        parse_frames(text)


@given(words, words, st.integers(1, 9), numbers)
def test_hashes_and_percents_name_the_file_that_printf_does(head, tail, digits, frame):
    percent = f"{head}%0{digits}d.{tail}"
    for name in (percent, f"{head}{'#' * digits}.{tail}"):
        assert parse_pattern(Path("take##", name)).path(frame) == Path("take##", percent % frame)


@given(st.text("#%0d4.a/", max_size=12))
def test_any_name_is_plain_or_tells_frames_apart(name):
    with suppress(BakeError):
        pattern = parse_pattern(Path(name))
        assert pattern is None or pattern.path(1) != pattern.path(2)


def test_without_a_range_the_frames_on_disk_are_found(tmp_path):
    for name in ("0998", "1000", "12000", "-001", "998", "01000", "x"):
        (tmp_path / f"p[1].{name}.exr").touch()
    frames = list_frames(tmp_path / "p[1].####.exr", Path("o.%d.png"), None).frames
    assert [frame.output.name for frame in frames] == ["o.-1.png", "o.998.png", "o.1000.png", "o.12000.png"]


def test_a_hash_or_percent_in_an_ordinary_name_is_left_alone(tmp_path):
    (source := tmp_path / "plate#.exr").touch()
    for output in map(Path, ("take#2.png", "50%done.png", "plate#.png")):
        assert list_frames(source, output, None) == ([(source, output)], [])


@pytest.mark.parametrize(
    ("source", "output", "frames", "message"),
    [
        ("p.####.exr", "o.png", None, "one file for 2 frames"),
        ("p.1001.exr", "o.####.png", None, "not a sequence"),
        ("p.1001.exr", "o.png", "1-2", "not a sequence"),
        ("q.####.exr", "o.####.png", "1-2", "No file matches"),
        ("p.####.exr", "o.##.##.png", None, "2 places"),
        ("p.####.exr", "p.%d.exr", None, "overwrite"),
        ("p.####.exr", "new/../p.####.exr", None, "overwrite"),
        ("p.####.exr", "p.1002.exr", "1001", "overwrite"),
        ("p.####.exr", "p.2%d.exr", "1001,21001", "overwrite"),
    ],
)
def test_patterns_that_do_not_fit_or_overlap_are_refused(tmp_path, source, output, frames, message):
    for number in (1001, 1002):
        (tmp_path / f"p.{number}.exr").touch()
    with pytest.raises(BakeError, match=message):
        list_frames(tmp_path / source, tmp_path / output, frames)


@posix
def test_links_do_not_hide_an_overlap(tmp_path):
    (tmp_path / "o.2.exr").touch()
    (tmp_path / "p.1.exr").symlink_to("o.2.exr")
    (tmp_path / "p.2.exr").touch()
    (tmp_path / "here").symlink_to(".")
    for output in ("o.#.exr", "here/p.#.exr"):
        with pytest.raises(BakeError, match="overwrite"):
            list_frames(tmp_path / "p.#.exr", tmp_path / output, None)


def test_bad_frames_are_listed_last_and_a_rerun_does_only_them(cli, tmp_path):
    for number in (1, 2, 4, 5):
        write(tmp_path / f"p.{number:04}.exr", plate(seed=number))
    (tmp_path / "p.0002.exr").write_bytes(b"v/1\x01")
    command = ("apply", "p.####.exr", "out/o.%03d.exr", *VIEW, "--frames", "1-5", "--skip-existing")
    result = cli(*command, cwd=tmp_path)
    assert result.returncode == 2
    assert "[4/4]" in result.stderr and result.stderr.count("Input:") == 1
    *_, summary, second, third = result.stderr.splitlines()
    assert "2 of 5 frames failed" in summary and "p.0002.exr" in second and "missing frame 3." in third
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == [
        "o.001.exr",
        "o.004.exr",
        "o.005.exr",
    ]

    for number in (1, 2, 3):
        write(tmp_path / f"p.{number:04}.exr", plate(seed=10 + number))
    (tmp_path / "out" / "o.003.exr").touch()
    assert "Wrote 2 of 5" in cli(*command, cwd=tmp_path).stdout
    for number, seed in enumerate((1, 12, 13, 4, 5), 1):
        assert_allclose(
            read(tmp_path / "out" / f"o.{number:03}.exr")[0], rendered(plate(seed=seed)), atol=2e-4
        )


def test_missing_frames_are_named_as_ranges_and_the_others_are_rendered(cli, tmp_path):
    for number in (1, 501):
        write(tmp_path / f"p.{number}.exr", plate())
    result = cli("apply", "p.#.exr", "o.#.png", *VIEW, "--frames", "1-100000,200001-200009:2", cwd=tmp_path)
    assert result.returncode == 2 and "Wrote 2 of 100005 frames" in result.stdout
    lines = result.stderr.splitlines()
    for line in (lines[0], lines[-1]):
        assert line.endswith("p.#.exr is missing frames 2-500,502-100000,200001-200009x2.")


def test_a_frame_whose_output_is_kept_is_not_missing(tmp_path):
    for name in ("p.1.exr", "o.2.png"):
        (tmp_path / name).touch()
    for keep, missing in ((False, [2, 3]), (True, [3])):
        assert list_frames(tmp_path / "p.#.exr", tmp_path / "o.#.png", "1-3", keep_outputs=keep)[1] == missing


@pytest.fixture
def shot(tmp_path):
    """A folder with 200 frames, all the same."""
    first = write(tmp_path / "p.0001.exr", plate(128, 128), "half")
    for number in range(2, 201):
        (tmp_path / f"p.{number:04}.exr").hardlink_to(first)
    return tmp_path


def start(folder, frames):
    return subprocess.Popen(
        [sys.executable, "-m", "bake", "apply", "p.####.exr", "out/o.####.exr", *VIEW, "--frames", frames],
        cwd=folder,
        env={**os.environ, "PYTHONPATH": str(ROOT)},
        stderr=subprocess.PIPE,
        text=True,
    )


def assert_whole(paths):
    expected = rendered(plate(128, 128))
    for path in paths:
        assert_allclose(read(path)[0], expected, atol=1e-3)


def test_ranges_share_a_folder_even_where_they_overlap(shot):
    for process in [start(shot, "1-20"), start(shot, "15-30,1-6")]:
        process.communicate()
        assert process.returncode == 0
    written = sorted((shot / "out").iterdir())
    assert [path.name for path in written] == [f"o.{number:04}.exr" for number in range(1, 31)]
    assert_whole(written)


@posix
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_a_signal_during_a_write_leaves_only_whole_frames(shot, name):
    process = start(shot, "1-200")
    process.stderr.readline()
    while process.poll() is None and not any((shot / "out").glob(".bake-*")):
        time.sleep(0.0005)
    for _ in range(3):  # people press it more than once
        process.send_signal(getattr(signal, name))
        time.sleep(0.002)
    messages = process.communicate()[1]
    frames = list((shot / "out").glob("o.*"))
    assert 0 < len(frames) < 200
    assert_whole(frames)
    if name != "SIGKILL":
        assert process.returncode == 130 and "Stopped" in messages and "Traceback" not in messages
        assert len(list((shot / "out").iterdir())) == len(frames)


def test_memory_does_not_grow_with_the_frames_and_jobs_do_not_change_pixels(shot):
    pipeline, peaks = named(STUDIO, SRGB, "Un-tone-mapped"), []
    for frames in ("1-2", "1-40"):
        tracemalloc.start()
        apply(
            [Batch(list_frames(shot / "p.####.exr", shot / "o.####.exr", frames).frames, lambda: pipeline)],
            jobs=1,
        )
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.5 * peaks[0]
    apply([Batch(list_frames(shot / "p.####.exr", shot / "two.exr", "1").frames, lambda: pipeline)], jobs=2)
    assert_array_equal(read(shot / "two.exr")[0], read(shot / "o.0001.exr")[0])
