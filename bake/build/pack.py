"""Packs a build into one archive that works wherever it is put."""

import shutil
import zipfile
from pathlib import Path

from bake.config.archive_files import PACKED_LUTS, gather
from bake.errors import BakeError
from bake.folder.manifest import CONFIG, faults, load_build
from bake.formats.atomic import refuse_overwriting, replacing
from bake.ocio.config_io import open_config, serialized

SUFFIXES = (".zip", ".ocioz")


def pack(out: Path, folder: Path = Path()) -> list[str]:
    """Write the build in `folder` to `out`, and return the names of the files inside.

    Both kinds hold config.ocio beside its LUT folders. Equal builds give equal bytes.
    """
    if out.suffix.lower() not in SUFFIXES:
        raise BakeError(f"{out} is not named as an archive. End its name with .zip or .ocioz.")
    build = load_build(folder)
    if found := faults(build):
        raise BakeError("\n".join(["The build is not fit to pack.", *found]))
    config = open_config(build.config)
    files = gather(config)
    if config.getMajorVersion() > 1:  # profile 1 uses only what was made from the bakes
        files |= {f"{PACKED_LUTS}/{lut.path.name}": lut.path for lut in build.luts}
    refuse_overwriting(out, [*files.values(), *build.plan.inputs.values()])
    with replacing(out) as partial, zipfile.ZipFile(partial, "w") as archive:
        archive.writestr(_entry(CONFIG.name), serialized(config))
        for name in sorted(files):
            _copy(files[name], archive, name)
    return [CONFIG.name, *sorted(files)]


def _copy(path: Path, archive: zipfile.ZipFile, name: str) -> None:
    try:
        source = path.open("rb")
    except OSError as error:
        raise BakeError(f"Cannot read {path}: {error.strerror}. Check it, and pack again.") from error
    with source, archive.open(_entry(name), "w") as target:
        shutil.copyfileobj(source, target)


def _entry(name: str) -> zipfile.ZipInfo:
    entry = zipfile.ZipInfo(name)  # dated 1980, whenever it is packed
    entry.compress_type = zipfile.ZIP_DEFLATED
    entry.create_system, entry.external_attr = 3, 0o100644 << 16  # a file that all may read, once unzipped
    return entry
