"""Two small editions of a scheme, with a move, a split, a merge and a reused number."""

OLD = """notation,parent,caption
1,,Workshops
11,1,Bell founding
12,1,Sword making
13,1,Chain making
14,1,Pots and kettles
2,,Gardens
21,2,Apple orchards
22,2,Pear orchards
23,2,Herb beds
"""
NEW = """notation,parent,caption
1,,Workshops
11,1,Sword making
12,1,Chain making
15,1,Bell founding
16,1,Pots
17,1,Kettles
2,,Gardens
21,2,Apple and pear orchards
23,2,Herb beds
"""
PAIRS = [
    *(("11", "15"), ("12", "11"), ("13", "12"), ("14", "16"), ("14", "17")),
    *(("21", "21"), ("22", "21")),
]
TABLE = "old,new\n" + "".join(f"{old},{new}\n" for old, new in PAIRS)
BOOKS = "id,title,classmark\na,Bells,11\nb,Chains,13\nc,Kettles,14\nd,Pears,22\ne,Apples,21\n"


def write(folder, name, text):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


def load_editions(library, folder, *, mapped=True):
    """Loads `old` and `new`, and the mappings `changes` between them."""
    for id, text in (("old", OLD), ("new", NEW)):
        library.load_scheme(id, write(folder, f"{id}.csv", text), notation="plain", lang="en")
    if mapped:
        library.mappings.load("changes", write(folder, "changes.csv", TABLE), old="old", new="new")
    return library


def list_pairs(mappings):
    return [(mapping["from"], mapping["to"]) for mapping in mappings]
