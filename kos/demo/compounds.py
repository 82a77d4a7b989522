"""Sample UDC compounds to save. Their descriptions are model-labelled."""

from kos.library import Library

_COMPOUNDS = {
    "[622+669](485)": ("Mining and metallurgy in Sweden", "Bergbau und Metallurgie in Schweden"),
    "1:34": ("Philosophy in relation to law", "Philosophie im Verhältnis zum Recht"),
    '821.112.2-2"19"': ("German plays of the 1900s", "Deutsche Theaterstücke von 1900 bis 1999"),
}


def add_compounds(library: Library) -> None:
    """Save the sample UDC numbers, unless any number is saved already."""
    if not library.udc.saved():
        library.udc.save({number: {"en": en, "de": de} for number, (en, de) in _COMPOUNDS.items()})
