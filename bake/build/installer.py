"""Bakes what a folder lacks, and then makes a config its build."""

from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path

from bake.build.jobs import Job
from bake.build.workers import run_all
from bake.config.assemble import Assembled
from bake.errors import BakeError
from bake.folder.manifest import BakeRecord, BuildRecord
from bake.folder.store import Store
from bake.progress import Report
from bake.reference.arrays import core_count

_MOST_WORKERS = 4  # by default: each has threads of its own, and may need 2 GB
_FEW_NODES = 600_000  # drafts of this many nodes are done before workers would have paid for their start


@dataclass
class Installer:
    store: Store
    jobs: int | None
    force: bool
    report: Report
    baked: set[str] = field(default_factory=set)  # the keys of what the folder lacked

    def install(
        self,
        record: BuildRecord,
        assembled: Assembled,
        bakes: Mapping[str, Job],
        spared: Sequence[Path] | None,
    ) -> None:
        """Superseded LUTs are removed, but for `spared`. With None, they all stay."""
        self._protect(record.config)
        self.store.add_files(assembled.files)  # first, so that an unwritable folder is found early
        self.bake(bakes, record.config)
        if self.baked:
            self._protect(record.config)  # someone may have edited it meanwhile
        self.store.switch(record, assembled.text.encode())
        if spared is not None:
            self.store.remove_superseded(spared)

    def bake(self, bakes: Mapping[str, Job], config_hash: str = "") -> None:
        needed = [job for job in distinct(bakes) if not self.store.has(job.key, job.names)]
        if not needed:
            return
        self._protect(config_hash)
        self.report(0, len(needed), "Baking")
        try:
            with closing(run_all(needed, self.jobs or _default_workers(needed))) as products:
                for done, (job, product) in enumerate(products, 1):
                    (forward, inverse), caveat = job.names, job.view.rendering.caveat
                    record = BakeRecord(size=product.size, forward=forward, inverse=inverse, caveat=caveat)
                    self.store.add_bake(job.key, record, product.forward, product.inverse)
                    self.baked.add(job.key)
                    self.report(done, len(needed), job.view.name)
        except MemoryError as error:
            raise BakeError("The bake ran out of memory. Use --jobs 1, or a smaller size.") from error

    def _protect(self, config_hash: str) -> None:
        if not self.force:
            self.store.protect_config(config_hash)


def distinct(bakes: Mapping[str, Job]) -> list[Job]:
    """The first job of each key."""
    jobs: dict[str, Job] = {}
    for job in bakes.values():
        jobs.setdefault(job.key, job)
    return list(jobs.values())


def _default_workers(needed: Sequence[Job]) -> int:
    sampled = all(job.quality == "draft" and job.view.spec.tolerance is None for job in needed)
    if sampled and sum(job.size**3 for job in needed) < _FEW_NODES:
        return 1
    return min(core_count(), _MOST_WORKERS)
