"""Sample UDC compounds to keep. Their descriptions are model-labelled."""

from kos.progress import Report
from kos.store.folder import Folder
from kos.udc.saved import list_compounds, save_compounds

_COMPOUNDS = {
    "[622+669](485)": ("Mining and metallurgy in Sweden", "Bergbau und Metallurgie in Schweden"),
    "1:34": ("Philosophy in relation to law", "Philosophie im Verhältnis zum Recht"),
    '821.112.2-2"19"': ("German plays of the 1900s", "Deutsche Theaterstücke von 1900 bis 1999"),
}


def add_compounds(folder: Folder) -> None:
    """Unless the folder keeps any."""
    if not list_compounds(folder.current()):
        with folder.write("Keep the sample UDC numbers", Report()) as draft:
            save_compounds(draft, ((n, {"en": en, "de": de}) for n, (en, de) in _COMPOUNDS.items()))
