import pytest

from kos.formats.scheme_records import NoteKind


@pytest.fixture
def notes_of(scheme_of):
    return lambda *fields: scheme_of(["153 ##$a598$jBirds", *fields]).classes[0].notes


@pytest.mark.parametrize(
    ("field", "kind"),
    [
        ("680 1#$iWinged animals$9ess=ndf", "Definition"),
        ("680 1#$iOf any size", "Scope"),
        ("680 0#$iClass here fowl$9ess=", "ClassHere"),
        ("680 1#$iIncluding$tlarks$9ess=nch", "ClassHere"),
        ("680 1#$iFormer heading: Aves", "FormerHeading"),
        ("680 1#$iVariant name: fowl", "VariantName"),
        ("681 ##$iExample under$a590", "Example"),
        ("761 ##$iStandard subdivisions are added for birds", "StandardSubdivisions"),
        ("761 #0$iAdd to$b598$ithe digits after$r59$iin$d591$c592", "AddInstruction"),
        ("683 0#$iArrange by colour", "Application"),
        ("683 2#$i(Shelve with pets)", "Option"),
        ("768 1#$jOwls$a598.97$9ess=", "Preference"),
        ("674 ##$iSegment as in Table 2", "Segmentation"),
        ("253 1#$iDo not use for eggs; class in$a591.", "DoNotUse"),
        ("253 ##$iFor eggs, see$a591", "See"),
        ("685 20$tEggs$irelocated to$a591", "Relocation"),
        ("685 21$tEggs$iformerly$a591", "History"),
        ("685 00$tEggs$iformerly located in$b591", "History"),
        ("685 22$iUse of this number for$teggs$idiscontinued; class in$a590", "Discontinuation"),
        ("684 2#$iSee Manual at$a598$ivs.$a636", "SeeManual"),
        ("689 ##$iAnything else", "General"),
    ],
)
def test_kind(field, kind, notes_of):
    assert [note.kind for note in notes_of(field)] == [NoteKind(kind)]


@pytest.mark.parametrize(
    ("field", "topics"),
    [
        ("680 0#$iIncluding$tlarks$i,$tnests of reed, of mud", ("larks", "nests of reed, of mud")),
        ("680 0#$iIncluding larks, song thrushes; owls.", ("larks", "song thrushes", "owls")),
        ("680 0#$iIncluding aquatic, tropical birds", ("aquatic birds", "tropical birds")),
        ("680 0#$iIncluding nests of reed, of mud, eggs", ("nests of reed, of mud", "eggs")),
        ("680 0#$iIncluding waders (rails, coots), owls", ("waders (rails, coots)", "owls")),
    ],
)
def test_topics(field, topics, notes_of):
    assert notes_of(field)[0].topics == topics


EGGS = ("Class eggs in 591", "eggs", "591")
NESTS = ("Class nests in 592", "nests", "592")


@pytest.mark.parametrize(
    ("field", "expected"),
    [
        ("253 2#$iClass$teggs$iin$a591$i.", [EGGS]),
        ("253 2#$iClass eggs in$a591;$iclass nests in$a592.", [EGGS, NESTS]),
        ("253 2#$iClass$teggs$iin$a591$i,$tnests$iin$a592", [EGGS, NESTS]),
        ("253 2#$iClass eggs in$a591.$iClass nests in$a592", [EGGS, NESTS]),
        ("253 2#$iClass eggs in$a591$iand$a592", [EGGS, ("Class eggs in 592", "eggs", "592")]),
        (
            "253 2#$iClass eggs in$a591,$ie.g., of owls$a591.9",
            [("Class eggs in 591, e.g., of owls 591.9", "eggs", "591")],
        ),
        (
            "253 2#$iClass pets, e.g., cats, in$a636",
            [("Class pets, e.g., cats, in 636", "pets, e.g., cats", "636")],
        ),
        (
            "253 2#$iClass$teggs$iwith the bird, e.g.,$towls$e598.9",
            [("Class eggs with the bird, e.g., owls 598.9", "eggs", None)],
        ),
        (
            "253 0#$iFor eggs, see the bird plus notation$z1$a04",
            [("For eggs, see the bird plus notation T1--04", "eggs", None)],
        ),
        (
            "253 0#$iFor$teggs$i, see$z6$a98$i; for$tnests$i, see$a152$c158",
            [
                ("For eggs, see T6--98", "eggs", "T6--98"),
                ("For nests, see 152-158", "nests", "152-158"),
            ],
        ),
        (
            "253 0#$iFor birds of$a560$i, see$a568",
            [("For birds of 560, see 568", "birds of 560", "568")],
        ),
        (
            "353 ##$iSee also$a591$ifor eggs, nests,$a592$ifor worms",
            [
                ("See also 591 for eggs, nests", "eggs, nests", "591"),
                ("See also 592 for worms", "worms", "592"),
            ],
        ),
        (
            "353 ##$iSee also$a591$iand$a592$ifor$teggs",
            [("See also 591 for eggs", "eggs", "591"), ("See also 592 for eggs", "eggs", "592")],
        ),
        (
            "685 20$tEggs$irelocated to$a591$i;$tnests$ito$a592$d19960930$221",
            [("Eggs relocated to 591", "Eggs", "591"), ("Nests relocated to 592", "nests", "592")],
        ),
        (
            "253 2#$iKlassifiziere$tEier$iin$a591$i,$tNester$iin$a592",
            [
                ("Klassifiziere Eier in 591", "Eier", "591"),
                ("Klassifiziere Nester in 592", "Nester", "592"),
            ],
        ),
    ],
)
def test_each_reference_is_a_whole_sentence_with_one_target(field, expected, notes_of):
    assert [(note.text, *note.topics, note.target) for note in notes_of(field)] == expected


def test_notes_keep_their_order_and_their_force(notes_of):
    notes = notes_of(
        "680 1#$iSmall", "253 0#$iFor eggs, see$a591", "680 0#$iIncluding owls", "768 1#$9ess=et"
    )
    assert [(n.kind, n.inherited) for n in notes] == [
        ("Scope", True),
        ("See", None),
        ("Including", False),
    ]


@pytest.mark.parametrize(
    ("tracing", "kind", "text"),
    [
        ("553 0#$wjg$a590$jAnimals$teggs", "See", "For eggs, see 598"),
        ("553 0#$wk$a590$jAnimals", "ClassElsewhere", "Class birds in 598"),
        ("553 0#$wl$a590$jAnimals$teggs", "SeeAlso", "See also 598 for eggs"),
        ("453 0#$wm$a590$jAnimals$teggs", "DoNotUse", "Do not use for eggs; class in 598"),
        ("553 0#$wa$a590$jAnimals$teggs", "Relocation", "Eggs relocated to 598"),
        ("553 0#$wi$iCompare$a590$jAnimals", "SeeAlso", "Compare 598"),
    ],
)
def test_a_tracing_is_a_note_of_the_number_that_it_names(tracing, kind, text, scheme_of):
    own, traced = scheme_of(["153 ##$a598$jBirds", tracing]).classes
    assert (own.notes, own.fragment) == ([], False)
    assert (traced.notation, traced.captions, traced.fragment) == ("590", {"en": "Animals"}, True)
    assert [(note.kind, note.text, note.target) for note in traced.notes] == [(kind, text, "598")]


ENTRY = ["684 0#$a598$ivs.$a636$jWild or kept", "684 1#$iPrefer$a598.", "684 1#$iAlways."]
MANUAL = [("Manual", "598 vs. 636 Wild or kept: Prefer 598. Always.")]


def test_a_manual_entry_goes_to_each_class_in_its_heading(scheme_of):
    scheme = scheme_of(["153 ##$a598$jBirds", *ENTRY])
    found = [*scheme.classes, *scheme.supplements]
    assert [c.notation for c in scheme.supplements] == ["636"]
    assert [[(n.kind, n.text) for n in c.notes] for c in found] == [MANUAL, MANUAL]


@pytest.mark.parametrize(
    "heading", [["153 ##$a598", ENTRY[0]], ["153 ##$a598$ivs.$a636$jWild or kept"]]
)
def test_a_manual_record_makes_no_class(heading, scheme_of):
    scheme = scheme_of(["008 200101maaaaaaa", *heading, *ENTRY[1:]])
    assert scheme.classes == []
    assert {c.notation: [(n.kind, n.text) for n in c.notes] for c in scheme.supplements} == {
        "598": MANUAL,
        "636": MANUAL,
    }
