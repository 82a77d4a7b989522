"""A small Dewey schedule with every way of building numbers. Its captions are made up."""

from kos.notation.ddc.analysis import analyse
from kos.notation.ddc.rules import NO_RULES

SCHEDULE = """notation,caption,add_instruction,class_elsewhere
016,Reading lists,Add to base number 016 notation 001-999,
327,Foreign affairs,,
327.3-327.9,Affairs of one country,"Add to base number 327 notation 3-9 from Table 2, e.g., France 327.44; then add 0 and to the result add notation 1-9 from Table 2",
500,Science,,
510,Sums,,
551,Lakes,,
551.05,Tarns,,
551.09,Lakes in time and place,,
551.0952,Volcanic lakes,,
591.5,Habits,,
591.56,Courtship,,
592-599,Kinds of animal,Add to each subdivision identified by * as follows,
592-599:1,General topics,Add to base number 1 the numbers following 591 in 591.3-591.7,
595,Creeping things,,
595.7,*Insects,,insect pests -> 632.7
595.76,*Beetles,,
595.78,Moths,,
616,Illness,,
616.001-616.009,Standard subdivisions,,
616.07,Causes,,
616.1-616.9,Kinds of illness,,
616.1-616.9:06,Cures,,
616.1,*Heart trouble,,
616.9,Other trouble,,
618.1,Women's illness,Add as instructed under 616.1-616.9,
632.7,Garden pests,Add to base number 632.7 the numbers following 595.7 in 595.72-595.79,
641.5,Cookery,,
641.59,Local cookery,Add to base number 641.59 notation 4-9 from Table 2,
944,The past of France,,
944.05,The empire,,
T1--03,Word lists,,
T1--05,Magazines,,
T1--07,Teaching,,
T1--09,Times and places,,
T2--3,Old lands,,
T2--4,Europe,,
T2--43,Germany,,
T2--44,France,,
T2--52,Japan,,
"""  # noqa: E501


def load_schedule(library, tmp_path, id="full", text=SCHEDULE, **options):
    (tmp_path / "dewey.csv").write_text(text, encoding="utf-8")
    library.load_scheme(id, tmp_path / "dewey.csv", notation="ddc", **options)


def spell(number, rules=NO_RULES):
    """The base and parts, with digits that are no class in brackets, and any rest after a ?."""
    found = analyse(number, rules)
    parts = [p.notation or f"({found.digits[p.start : p.end]})" for p in found.parts]
    return " ".join([found.base, *parts, *([f"?{found.rest}"] if found.rest else [])])
