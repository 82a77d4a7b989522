"""A made-up edition in Dewey-style notation, of any size, with every common kind of note."""

import random
from collections.abc import Iterable, Iterator
from itertools import accumulate
from pathlib import Path
from xml.sax.saxutils import escape

from kos.notation.ddc import insert_point

_SYLLABLES = "ba ce di fo gu ha je ki lo mu na pe ri so tu va we xi yo zu an el in or us".split()  # noqa: SIM905
_TABLES = [*(f"T1--0{n}" for n in range(1, 10)), *(f"T2--{n}" for n in range(3, 10))]


class Edition:
    """A made-up edition of `size` classes, which is the same for the same seed."""

    def __init__(self, size: int, seed: int = 1) -> None:
        self._chance = chance = random.Random(seed)
        self.words = sorted({"".join(chance.choices(_SYLLABLES, k=3)) for _ in range(20_000)})
        chance.shuffle(self.words)
        # As in real text, a few words are common and most are rare.
        self._weights = list(accumulate(1 / (rank + 10) for rank in range(len(self.words))))
        #: The digits of each class, with those of its parent. A class comes after its parent.
        self.parents: dict[str, str | None] = {}
        for number in sorted(range(1000), key=lambda n: (n % 10 > 0, n % 100 > 0))[:size]:
            above = number - number % 10 if number % 10 else number - number % 100
            self.parents[f"{number:03}"] = None if above == number else f"{above:03}"
        self._digits = list(self.parents)
        while len(self.parents) < size:
            parent = chance.choice(self._digits)
            for digit in chance.sample("123456789", chance.randint(2, 7)):
                if (
                    len(parent) < 9
                    and parent + digit not in self.parents
                    and len(self.parents) < size
                ):
                    self.parents[parent + digit] = parent
                    self._digits.append(parent + digit)

    def make_frame(self, size: int) -> list[str]:
        """Return the `size` shortest numbers, and those of the tables."""
        return [*map(insert_point, sorted(self._digits, key=len)[:size]), *_TABLES]

    def _draw_phrase(self) -> str:
        length = self._chance.randint(1, 4)
        return " ".join(self._chance.choices(self.words, cum_weights=self._weights, k=length))

    def _make_fields(self, digits: str, parent: str | None) -> Iterator[tuple[str, str, str]]:
        """Yield each field's tag, indicators, and subfields as MARC's text form writes them."""
        chance, phrase = self._chance, self._draw_phrase
        caption = phrase().capitalize()
        yield "040", "  ", "$beng"
        yield "084", "0 ", "$addc$c23"
        above = f"$e{insert_point(parent)}" if parent else ""
        yield "153", "  ", f"$a{insert_point(digits)}{above}$j{caption}"
        if len(digits) > 4 and chance.random() < 0.3:
            yield "673", "0 ", f"$a{insert_point(digits[:4])}/{digits[4:]}"
        if parent and len(digits) > 4 and chance.random() < 0.1:
            added = chance.choice(("$z1$s", "$s")) + digits[-1]
            yield "765", "0 ", f"$b{insert_point(parent)}{added}$u{insert_point(digits)}"
        if chance.random() < 0.25:
            yield "680", "0 ", f"$iIncluding$t{phrase()}$i,$t{phrase()}$9ess=nin"
        if chance.random() < 0.3:
            yield "680", "1 ", f"$iClass here$t{phrase()}$9ess=nch"
        if chance.random() < 0.15:
            target = insert_point(chance.choice(self._digits))
            yield "253", "2 ", f"$iClass$t{phrase()}$iin$a{target}$9ess=nce"
        if chance.random() < 0.15:
            target = insert_point(chance.choice(self._digits) + chance.choice(("", "", "0973")))
            yield "253", "0 ", f"$iFor$t{phrase()}$i, see$a{target}$9ess=nse"
        for term in [caption, phrase().capitalize(), phrase().capitalize()][: chance.randint(0, 3)]:
            yield "750", " 7", f"$a{term}$2ddcri"

    def _make_records(self) -> Iterator[Iterable[tuple[str, str, str]]]:
        for place, (digits, parent) in enumerate(self.parents.items()):
            yield self._make_fields(digits, parent)
            if place % 100 == 99:
                span = f"$a{insert_point(digits + '01')}$c{insert_point(digits + '08')}"
                yield [("153", "  ", f"{span}$e{insert_point(digits)}$jStandard subdivisions")]
        for number in _TABLES:
            yield [("153", "  ", f"$z{number[1]}$a{number[4:]}$j{self._draw_phrase()}")]

    def write_marcxml(self, path: Path) -> Path:
        """Write the edition as MARC 21 classification records, and return the path."""
        with path.open("w", encoding="utf-8") as out:
            out.write('<collection xmlns="http://www.loc.gov/MARC21/slim">\n')
            for fields in self._make_records():
                out.write("<record><leader>00000nw  a2200000n  4500</leader>")
                out.write('<controlfield tag="008">200101aaaaaaaa</controlfield>')
                for tag, (first, second), subfields in fields:
                    out.write(f'<datafield tag="{tag}" ind1="{first}" ind2="{second}">')
                    for part in subfields.split("$")[1:]:
                        out.write(f'<subfield code="{part[0]}">{escape(part[1:])}</subfield>')
                    out.write("</datafield>")
                out.write("</record>\n")
            out.write("</collection>\n")
        return path

    def write_skos(self, path: Path) -> Path:
        """Write the edition as SKOS in Turtle, and return the path."""
        with path.open("w", encoding="utf-8") as out:
            out.write("@prefix : <http://example.org/edition/> .\n")
            out.write("@prefix skos: <http://www.w3.org/2004/02/skos/core#> .\n")
            out.write(":scheme a skos:ConceptScheme .\n")
            for digits, parent in self.parents.items():
                out.write(f':c{digits} a skos:Concept ; skos:inScheme :scheme ; skos:notation "')
                out.write(f'{insert_point(digits)}" ; skos:prefLabel "{self._draw_phrase()}"@en')
                for _ in range(self._chance.randint(0, 3)):
                    out.write(f' ; skos:altLabel "{self._draw_phrase()}"@en')
                if self._chance.random() < 0.6:
                    out.write(f' ; skos:scopeNote "Including {self._draw_phrase()}"@en')
                if parent:
                    out.write(
                        f" ; skos:broader :c{parent} .\n:c{parent} skos:narrower :c{digits} .\n"
                    )
                else:
                    out.write(
                        f" ; skos:topConceptOf :scheme .\n:scheme skos:hasTopConcept :c{digits} .\n"
                    )
        return path
