"""Made the data folder of format 1 that lies here, and recorded its answers.

They stand for the folders that users have, so never make them again to get a test to pass. For a
new format, copy this folder under a new name and run the copy.
"""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from kos.store.folder import Folder

HERE = Path(__file__).parent
SAMPLES = HERE.parents[2] / "kos" / "demo"

WRITES = """
scheme load full full.mrk full-de.mrk
scheme load udc udc.csv --notation udc
abridge full --as short --frame frame.txt
view add-topic short 510 Abacuses --author editor
view rules --off mapped-terms
catalogue load books catalogue.csv
shelf mark books
shelf compare books --publish
udc add 622+669 --description "en=Mining and metallurgy"
ffns build garden faceted.txt
catalogue load garden-books faceted.csv --scheme garden
ffns insert garden Almanacs --under 6D
scheme private full
editor add editor
ffns remove garden 6Dk
"""
READS = """
history
scheme list
scheme show full 510 --lang de
scheme show short 510
scheme search udc english
view list
view amendments short
view review short
find short 500
catalogue list
udc list
udc search 624
shelf list
ffns show garden
editor list
"""


def kos(home, command):
    call = [sys.executable, "-m", "kos", "--data", "data", *shlex.split(command)]
    environment = os.environ | {"KOS_UNDO_STEPS": "1"}
    return subprocess.check_output(call, cwd=home, env=environment, input=b"a long password\n")


def cut_down(home):
    """To the sciences, and a few documents."""
    for name in ("full.mrk", "full-de.mrk"):
        records = (home / name).read_bytes().split(b"\n\n")
        kept = (record for record in records if re.search(rb"=153  ..\$a5", record))
        (home / name).write_bytes(b"\n\n".join(kept))
    (home / "frame.txt").write_text("500\n510\n530\n590\n")
    for name, lines in (("udc.csv", 30), ("catalogue.csv", 9), ("faceted.csv", 5)):
        (home / name).write_bytes(b"".join((home / name).read_bytes().splitlines(True)[:lines]))


def packed(member):
    """Without what is derived or of the moment, and without its owner."""
    if {"indexes", "readers"} & set(Path(member.name).parts):
        return None
    return member.replace(uid=0, gid=0, uname="", gname="", deep=False)


def main():
    with tempfile.TemporaryDirectory() as scratch:
        home = shutil.copytree(SAMPLES, Path(scratch, "samples"))
        cut_down(home)
        for command in WRITES.strip().splitlines():
            kos(home, command)
        reads = READS.strip().splitlines()
        answers = {command: json.loads(kos(home, f"{command} --json")) for command in reads}
        graphs = {f"{d.kind}/{d.id}": d.triples for d in Folder(home / "data").current().datasets()}
        text = json.dumps({"graphs": graphs, "answers": answers}, ensure_ascii=False, indent=1)
        (HERE / "recorded.json").write_text(text + "\n", encoding="utf-8")
        with tarfile.open(HERE / "data.tar.xz", "w:xz") as archive:
            archive.add(home / "data", "data", filter=packed)


if __name__ == "__main__":
    main()
