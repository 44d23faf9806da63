"""Writes a file whole or not at all."""

import os
import secrets
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from bake.errors import BakeError


@contextmanager
def explaining(path: Path) -> Iterator[None]:
    """Turn a failure to write `path` into a message."""
    try:
        yield
    except OSError as error:
        blocked = isinstance(error, FileExistsError | NotADirectoryError)
        reason = "part of that path is a file" if blocked else error.strerror or error
        raise BakeError(
            f"Cannot write {path}: {reason}. Choose a folder that is writable and has room."
        ) from error


@contextmanager
def replacing(path: Path, tag: str = "partial") -> Iterator[Path]:
    """Yield a hidden path beside `path`, with the same suffix, that replaces `path` if the block succeeds."""
    partial = path.parent / f".bake-{tag}-{secrets.token_hex(8)}{path.suffix}"
    try:
        with explaining(path):
            path.parent.mkdir(parents=True, exist_ok=True)
            yield partial
            with partial.open("r+b") as file:
                os.fsync(file.fileno())
            partial.replace(path)
    finally:
        with suppress(OSError):
            partial.unlink()


def leftovers(folder: Path, tag: str) -> Iterator[Path]:
    """The partial files with this tag, which a killed process leaves behind."""
    return folder.glob(f".bake-{tag}-{'[0-9a-f]' * 16}*")


def write_file(path: Path, content: bytes, tag: str = "partial") -> None:
    with replacing(path, tag) as partial:
        partial.write_bytes(content)


def create_file(path: Path, content: bytes) -> None:
    """Like `write_file`, but never in place of something else."""
    with explaining(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            path.touch(exist_ok=False)  # claims the name in one step
        except FileExistsError as error:
            raise BakeError(f"{path} already exists. Choose another name, or remove it first.") from error
    try:
        write_file(path, content)
    except BaseException:
        path.unlink()
        raise


def refuse_overwriting(output: Path, inputs: Iterable[Path]) -> None:
    """Stop if `output` is one of the inputs, under any name."""
    target = Path(os.path.realpath(output))  # `new/../input` is the input, once `new` has been made
    for source in inputs:
        with suppress(OSError):  # a file that is not there is not at risk
            if target.samefile(source):
                raise BakeError(f"{output} is also an input, and would be overwritten. Choose another name.")
