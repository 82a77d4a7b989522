"""The guesses that reading a file may make, and the one rule for making them.

What the user declared decides. Failing that, a guess is made only if the file as a whole supports
it. Either way out of a doubt is reported, with the option that chooses the other.
"""

from dataclasses import dataclass

from kos.progress import Report


@dataclass(frozen=True)
class Guess:
    """A doubt about how to read a file, with the warning for each way out of it."""

    made: str
    declined: str

    def decide(
        self, report: Report, example: str, *, supported: bool, declared: bool | None = None
    ) -> bool:
        """Return whether to make the guess. `declared` is the user's word on it, if any."""
        if declared is not None:
            return declared
        report.warn(self.made if supported else self.declined, example)
        return supported


ZEROS = Guess(
    made="A class number that a spreadsheet had changed was restored. To keep the numbers as "
    "typed, add --notation plain",
    declined="A class number may have been changed by a spreadsheet, but was kept as typed. If it "
    "was, name its system with --notation, or format the column as text and retype it",
)
CLASSMARK_ZEROS = Guess(
    made="A classmark got back the zeros that a spreadsheet had taken. To keep the numbers as "
    "typed, add --zeros keep",
    declined="A classmark may lack zeros, but its column shows no such damage, so it was kept as "
    "typed. If a spreadsheet took them, add --zeros restore",
)
HIERARCHY = Guess(
    made="A class with no stated parent was placed by its number. To leave it at the top, "
    "add --hierarchy stated",
    declined="A number begins with another, but the scheme shows no such hierarchy. To place "
    "classes by their numbers, add --hierarchy numbers",
)
CODE_PAGE = Guess(
    made="A file is not UTF-8, so its encoding was guessed; check the accents. To name it, add "
    "--encoding NAME",
    declined="Stray bytes in a UTF-8 file were read as Windows-1252. If the file is in another "
    "encoding, add --encoding NAME",
)


def make_call_number_guess(tag: str, system: str) -> Guess:
    """Return the guess that the call numbers in a MARC field, which states none, have a system."""
    advice = f"add --column ddc={tag} (or udc, or lcc), or --column classmark={tag} --scheme ID"
    return Guess(
        made=f"A call number in field {tag} names no scheme, and was read as {system.upper()}, "
        f"like most others there. To say otherwise, {advice}",
        declined=f"A call number in field {tag} is in no evident scheme, and gives no class. "
        f"To use it, {advice}",
    )
