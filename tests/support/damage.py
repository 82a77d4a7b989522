"""Ways to damage a file of a data folder, and to see that nothing was deleted afterwards."""

import os


def _rewrite(change):
    def damage(file):
        file.write_bytes(change(file.read_bytes()))

    return damage


def _overwrite_middle(data):
    middle = len(data) // 2
    return data[:middle] + b"x" * len(data[middle : middle + 64]) + data[middle + 64 :]


def _replace_by_folder(file):
    file.unlink()
    file.mkdir()


def _replace_by_loop(file):
    """Make the file a link to itself, which `Path.exists` takes for no file at all."""
    file.unlink()
    file.symlink_to(file.name)


#: Tests may run as root, whom no permission stops, so the last two make a file unreadable.
DAMAGE = {
    "missing": os.unlink,
    "empty": _rewrite(lambda data: b""),
    "zeroed": _rewrite(lambda data: bytes(len(data))),
    "truncated": _rewrite(lambda data: data[: len(data) // 2]),
    "overwritten": _rewrite(_overwrite_middle),
    "a folder": _replace_by_folder,
    "a loop": _replace_by_loop,
}


def largest_table(store):
    return max(store.glob("*.sst"), key=lambda table: table.stat().st_size)


def current_snapshot(data):
    return data / "snapshots" / (data / "current").read_text()


def stored_files(data):
    """Return the paths of a folder's files, without the locks and the indexes.

    A file that a repair has set aside counts under the path that it had.
    """
    paths = set()
    for path in data.rglob("*"):
        parts = path.relative_to(data).parts
        if parts[0] == "damaged":
            parts = parts[2:]
        if parts and not {"readers", "indexes"} & set(parts) and path.suffix != ".lock":
            paths.add("/".join(parts))
    return paths
