"""Made `private.tar.xz`: a folder in which the release of format 1 lost track of private text.

Run it with that release installed. Never make the folder again to get a test to pass.
"""

import tarfile
import tempfile
from pathlib import Path

from make import HERE, kos, packed

#: Each paragraph is one sequence. Only "waiting" is still withheld at the end of its own.
WRITES = """
scheme load ddc secret.csv --lang de --private
scheme load open open.csv --lang en
abridge open --as harmless --depth 1

abridge ddc --as short --depth 2
abridge short --as amended --depth 2
abridge short --as rebased --depth 2
abridge open --as short --depth 2
view add-topic amended 500 Apples --author editor

abridge ddc --as german --depth 2
abridge open --as mixed --depth 2 --translate de --translation german
ffns build schedule --from german --symbol 7
scheme remove german

abridge ddc --as quoting --depth 2
view add-topic quoting 500 Pears --author editor
scheme load quoting open.csv --lang en

rebase https://example.org/

abridge ddc --as middle --depth 2
abridge middle --as waiting --depth 2
abridge open --as middle --depth 2

abridge ddc --as harmless --depth 1
undo
"""


def main():
    with tempfile.TemporaryDirectory() as scratch:
        home = Path(scratch)
        for name, word in (("secret", "Zymurgy"), ("open", "Gardens")):
            rows = f"notation,caption,parent\n500,{word} one,\n510,{word} two,500\n"
            (home / f"{name}.csv").write_text(rows)
        for command in filter(None, WRITES.splitlines()):
            kos(home, command)
        with tarfile.open(HERE / "private.tar.xz", "w:xz") as archive:
            archive.add(home / "data", "data", filter=packed)


if __name__ == "__main__":
    main()
