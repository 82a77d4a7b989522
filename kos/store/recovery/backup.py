"""Copying a snapshot, the accounts and the rules to a new data folder, and verifying the copy."""

import shutil
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from kos.errors import DamagedError, KosError
from kos.progress import Report
from kos.store import atomic, snapshots
from kos.store.accounts import Accounts
from kos.store.layout import Layout
from kos.store.recovery import integrity
from kos.store.snapshots import Manifest, Snapshot


def write_backup(source: Layout, snapshot: Snapshot, target: Path, report: Report) -> None:
    """Make `target` a sound data folder that holds the snapshot, or leave it as it was."""
    existed = target.exists()
    if existed and (target.is_file() or any(target.iterdir())):
        raise KosError(f"{target} is not empty. Name a new folder for the backup")
    for folder in (source.snapshots, source.indexes, source.drafts, source.rules):
        if target.resolve().is_relative_to(folder.resolve()):
            raise KosError(f"{target} is inside {folder}, which kos manages. Name another folder")
    with atomic.writing_to(target):
        copy = Layout(target)
        # Only one of two backups to the same place gets past this, so only its files are removed.
        copy.snapshots.mkdir(parents=True)
        try:
            _fill(copy, source, snapshot, report)
        except BaseException:
            _remove(target, keep_folder=existed)
            raise


def _fill(copy: Layout, source: Layout, snapshot: Snapshot, report: Report) -> None:
    report.stage("Copying")
    # These come first, so that a backup whose snapshot is whole lacks nothing else.
    Accounts(source.path).copy_to(copy.path)
    if source.rules.exists():
        _copy_tree(source.rules, copy.rules)
    path, manifest = copy.snapshots / snapshot.path.name, snapshot.manifest
    files = dict(manifest.files)
    for store in manifest.stores:
        snapshots.copy(snapshot.path / store, path / store, link=False)
        report.stage("Verifying the copy")
        _verify_store(path, snapshot.path, manifest, store)
        if not manifest.files:
            files.update(integrity.record_checksums(path / store, snapshot.path, {}))
    replace(manifest, undo=[], files=files).write(path)
    Manifest.read(path)
    atomic.sync_folder(copy.snapshots)
    atomic.write_text(copy.pointer, path.name)
    # Last, so that a backup that was cut short is refused and not taken for an empty one.
    copy.write_marker()


def _verify_store(copy: Path, original: Path, manifest: Manifest, store: str) -> None:
    try:
        snapshots.check_fully(copy, manifest, store, integrity.Checker())
    except DamagedError as error:
        # If the original is at fault, that is what the operator must hear of.
        snapshots.check_fully(original, manifest, store, integrity.Checker())
        raise _differs(error.path) from None


def _differs(copy: Path) -> KosError:
    return KosError(f"No backup was made: {copy} was not as it had been written. Check that disk")


def _copy_tree(source: Path, target: Path) -> None:
    """Copy a folder with all that is in it, and compare each file with its original."""
    target.mkdir()
    for path in atomic.list_folder(source):
        copy = target / path.name
        if path.is_file():  # Also through a link, since a backup must stand alone.
            checksum = integrity.compute_checksum(path)
            with atomic.replacing(copy) as partial:
                shutil.copyfile(path, partial)
            with suppress(OSError):  # Not every file system has modes.
                shutil.copymode(path, copy)
            if integrity.compute_checksum(copy) != checksum:
                raise _differs(copy)
        elif path.is_symlink():
            copy.symlink_to(path.readlink())
        elif path.is_dir():
            _copy_tree(path, copy)
    atomic.sync_folder(target)


def _remove(target: Path, *, keep_folder: bool) -> None:
    """Remove a backup that failed, as far as that is possible."""
    with suppress(OSError):
        for path in target.iterdir():
            if path.is_dir():
                shutil.rmtree(path)
            else:
                path.unlink()
        if not keep_folder:
            target.rmdir()
