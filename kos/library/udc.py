"""`library.udc`: explaining, searching for and saving UDC numbers."""

from collections.abc import Mapping

from pyoxigraph import Literal

from kos.errors import KosError
from kos.formats.source import clean
from kos.library.values import Json
from kos.notation.udc import parse
from kos.notation.udc.verdict import check
from kos.progress import Progress, Report
from kos.store.folder import Folder
from kos.udc.explain import explain_as_json, find_udc_schedule
from kos.udc.saved import list_compounds, remove_compounds, save_compounds


class UdcNumbers:
    """The UDC numbers of a data folder. Captions come from `scheme`, or the largest schedule."""

    def __init__(self, folder: Folder, progress: Progress | None = None) -> None:
        self._folder, self._progress = folder, progress

    def explain(self, number: str, *, scheme: str | None = None, lang: str | None = None) -> Json:
        """Return the tree of a number and the caption of each part, or "ok": False and why."""
        state = self._folder.current()
        return explain_as_json(
            state, check(number, partial=True), find_udc_schedule(state, scheme, lang)
        )

    def search(
        self,
        query: str,
        *,
        catalogue: str | None = None,
        scheme: str | None = None,
        lang: str | None = None,
        offset: int = 0,
        limit: int = 100,
        **options: str | None,
    ) -> Json:
        """Return the documents whose UDC numbers match a query. It has the options of `find`."""
        from kos.catalogue.list_options import ListOptions
        from kos.udc.search.documents import Search

        state = self._folder.current()
        found = Search(state, query, find_udc_schedule(state, scheme, lang), catalogue)
        return found.as_json(offset, limit, ListOptions.read(**options))

    def saved(self) -> list[Json]:
        """Return the saved numbers in filing order, each with its URI and descriptions."""
        compounds = list_compounds(self._folder.current()).values()
        return [_as_json(*compound) for compound in compounds]

    def save(self, numbers: Mapping[str, Mapping[str, str]]) -> list[Json]:
        """Save numbers, each with its descriptions by language, and return them as `saved` does.

        A description replaces any earlier one in its language. If one is refused, none is saved.
        """
        described: dict[str, dict[str, str]] = {}
        for number, descriptions in numbers.items():
            described.setdefault(parse(number).normal, {}).update(_check_descriptions(descriptions))
        action = f"Save {_name_numbers(list(described))}"
        with self._folder.write(action, Report(self._progress)) as draft:
            save_compounds(draft, described.items())
        compounds = list_compounds(self._folder.current())
        return [_as_json(*compounds[normal]) for normal in described]

    def remove(self, *numbers: str) -> list[str]:
        """Remove saved numbers, and return their normal forms.

        One that documents have stays as their classmark, without its descriptions.
        """
        normals = list(dict.fromkeys(parse(number).normal for number in numbers))
        action = f"Remove {_name_numbers(normals)}"
        with self._folder.write(action, Report(self._progress)) as draft:
            remove_compounds(draft, normals)
        return normals


def _as_json(notation: str, uri: str, descriptions: dict[str, str]) -> Json:
    """Copy the descriptions, so that a caller cannot change those in the cache."""
    return {"notation": notation, "uri": uri, "descriptions": dict(descriptions)}


def _name_numbers(normals: list[str]) -> str:
    """Return what the history calls these numbers. Raises `KosError` if there are none."""
    if not normals:
        raise KosError("No number was given")
    return f"the UDC number {normals[0]}" if len(normals) == 1 else f"{len(normals):,} UDC numbers"


def _check_descriptions(descriptions: Mapping[str, str]) -> dict[str, str]:
    """Return the descriptions as they are stored. Raises `KosError` for a bad tag or no text."""
    checked = {}
    for language, text in descriptions.items():
        try:
            literal = Literal(clean(text), language=language)
        except ValueError:
            raise KosError(
                f"{language!r} is not a language tag. Write one such as en or de"
            ) from None
        if not literal.value:
            raise KosError(f"The description in {language} is empty")
        checked[literal.language or ""] = literal.value
    return checked
