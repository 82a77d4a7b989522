"""A made-up catalogue of any size, in MARC 21 with the fields of a library's book records."""

import random
from collections.abc import Iterator
from pathlib import Path

from benchmarks.edition import Edition
from kos.notation.ddc import insert_point

_LCC_LETTERS = "BF BR DA DS E F GV HD HF HQ KF LB ML PN PR PS QA QC R RC TK TX Z".split()  # noqa: SIM905
_ENDINGS = ("", "", "", "", "03", "09", "092", "0973", "0941", "071")


class Documents:
    """A made-up catalogue in which a few classmarks and headings are common.

    As in a real one, new ones keep coming however many documents there are.
    """

    def __init__(self, edition: Edition, size: int) -> None:
        self._chance = chance = random.Random(1)
        self._words, self._digits = edition.words, list(edition.parents)
        chance.shuffle(self._digits)
        #: The Dewey-style classmark of each document. One in ten joins several numbers with `;`.
        self.classmarks = [
            ";".join(self._draw_number() for _ in range(1 if chance.random() < 0.9 else 2 + n % 2))
            for n in range(size)
        ]

    def _draw_rank(self, common: int) -> int:
        """Return a random rank. Half of all ranks are below `common`, and there is no greatest."""
        return int((self._chance.paretovariate(0.5) - 1) * common / 3)

    def _draw_number(self) -> str:
        turn, place = divmod(self._draw_rank(3000), len(self._digits))
        return insert_point(self._digits[place] + _ENDINGS[turn % len(_ENDINGS)])

    def _draw_heading(self) -> str:
        words = self._words
        subdivision, main = divmod(self._draw_rank(20_000), 5000)
        text = f"$a{words[main].capitalize()} {words[main * 7 % len(words)]}"
        while subdivision:
            subdivision, word = divmod(subdivision, 1000)
            text += f"$x{words[word].capitalize()}"
        return text + "."

    def _make_fields(self, n: int) -> Iterator[tuple[str, str]]:
        chance, year = self._chance, 1950 + n % 70
        surname, forename, *title = chance.choices(self._words, k=chance.randint(5, 13))
        number, letters = divmod(self._draw_rank(15_000), len(_LCC_LETTERS))
        cutter = f".A{number // 9999 % 997}" if number >= 9999 else ""
        yield "001", f"{n:08}"
        yield "008", f"000816s{year}    nyu           000 0 eng  "
        if n % 8:
            yield "020", f"  $a{n * 7:010}"
        yield "050", f"00$a{_LCC_LETTERS[letters]}{number % 9999 + 1}{cutter}$bB{n % 97} {year}"
        yield "082", f"00$a{self.classmarks[n]}$223"
        if n % 4:
            yield "100", f"1 $a{surname.capitalize()}, {forename.capitalize()}."
        yield "245", f"10$a{' '.join(title).capitalize()} /$cby {forename} {surname}."
        yield "260", f"  $aNew York :$b{surname.capitalize()} Press,$c{year}."
        for _ in range(chance.randint(1, 4)):
            yield "650", f" 0{self._draw_heading()}"

    def write_iso2709(self, path: Path) -> Path:
        """Write the catalogue as binary MARC, and return the path."""
        with path.open("w", encoding="ascii") as out:
            for n in range(len(self.classmarks)):
                directory = body = ""
                for tag, text in self._make_fields(n):
                    directory += f"{tag}{len(text) + 1:04}{len(body):05}"
                    body += text.replace("$", "\x1f") + "\x1e"
                base = 25 + len(directory)
                out.write(f"{base + len(body) + 1:05}nam a22{base:05} a 4500")
                out.write(f"{directory}\x1e{body}\x1d")
        return path
