"""Works out a view's frame, which is the set of classes of the full edition that it retains."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import accumulate

from kos.catalogue.catalogue import Catalogue
from kos.catalogue.double_query import count_documents
from kos.errors import KosError
from kos.notation import ddc
from kos.schemes.heading import Heading
from kos.schemes.scheme import Scheme
from kos.views.amendments.model import Action, Amendment
from kos.views.recipe import Recipe
from kos.views.rules.note_text import same_words


@dataclass(frozen=True)
class Usage:
    """How heavily a catalogue uses each class, and how much use a class needs to be retained."""

    #: For each class's URI, how many documents have their base theme in or under it.
    documents: dict[str, int]
    #: How many documents a class needs in order to be retained.
    least: int

    @staticmethod
    def of(full: Scheme, recipe: Recipe) -> "Usage | None":
        """Count the documents of the recipe's catalogue, or return None if it names none."""
        if not recipe.usage:
            return None
        documents = count_documents(full, Catalogue(full.state, recipe.usage))
        if not documents:
            raise KosError(f"No document of {recipe.usage} is classed by {full.id}")
        return Usage(
            documents, recipe.min_documents or _find_threshold(documents, recipe.size or 0)
        )

    @property
    def warranted(self) -> set[str]:
        """The URIs of the classes that have enough documents to be retained."""
        return {uri for uri, count in self.documents.items() if count >= self.least}


def _find_threshold(documents: dict[str, int], size: int) -> int:
    """Return the least number of documents that retains as near to `size` classes as can be.

    Classes with equally many documents are retained or dropped together, so the size may be missed.
    """
    tiers = sorted(Counter(documents.values()).items(), reverse=True)
    thresholds = [count for count, _ in tiers]
    sizes = accumulate(classes for _, classes in tiers)
    misses = [abs(retained - size) for retained in sizes]
    return thresholds[misses.index(min(misses))]


@dataclass
class Frame:
    """The classes that a view retains, with what the rules need to know of how they were chosen."""

    #: The URIs of the classes retained.
    retained: set[str] = field(default_factory=set)
    #: The numbers that the frame names but the full edition lacks.
    missing: list[str] = field(default_factory=list)
    #: The previous abridged edition, if the frame was taken from one.
    previous: Scheme | None = None
    #: A catalogue's use of the classes, if it only proposes changes to a frame given otherwise.
    usage: Usage | None = None
    #: The URIs of the classes to translate in a mixed view, which retains every class.
    translated: set[str] = field(default_factory=set)
    #: The URIs of the classes that an editor has kept or dropped by an amendment.
    decided: set[str] = field(default_factory=set)

    @staticmethod
    def of(full: Scheme, recipe: Recipe) -> "Frame":
        """Return the frame that a recipe describes, before any amendments."""
        usage = Usage.of(full, recipe)
        if recipe.numbers is not None:
            frame = Frame.of_numbers(full, recipe.numbers)
        elif recipe.frame_scheme:
            frame = Frame.of_scheme(full, Scheme(full.state, recipe.frame_scheme))
        elif recipe.depth:
            frame = Frame.of_depth(full, recipe.depth)
        elif recipe.length:
            frame = Frame.of_length(full, recipe.length)
        elif recipe.all_classes:
            frame = Frame(_list_uris(full))
        else:
            frame = Frame(usage.warranted if usage else set())
        frame.adjust(full, recipe.expand, recipe.contract)
        if not frame.retained and not frame.missing and usage:
            most = max(usage.documents.values())
            raise KosError(
                f"No class has {usage.least:,} documents. The fullest has {most:,}, "
                "so ask for that many or fewer"
            )
        if recipe.translate:
            return Frame(_list_uris(full), frame.missing, translated=frame.retained)
        frame.usage = usage if recipe.has_frame else None
        return frame

    @staticmethod
    def of_numbers(full: Scheme, numbers: Iterable[str]) -> "Frame":
        """Return the frame that retains the classes with these numbers or URIs."""
        frame = Frame()
        for number in numbers:
            frame._add(full, number)
        return frame

    @staticmethod
    def of_scheme(full: Scheme, previous: Scheme) -> "Frame":
        """Return the frame that retains the classes of a previous abridged edition.

        Two classes count as the same if they share a URI or a number, or one abridges the other.
        """
        frame = Frame(previous=previous)
        originals = previous.originals()
        dropped = {heading.id for heading in previous.list_dropped()}
        for heading in previous.classes():
            if heading.id in dropped:
                continue
            same = full.by_uri(heading.uri) or full.by_uri(originals.get(heading.uri, ""))
            if same and same.notation == full.system.spelling(heading.notation):
                frame.retained.add(same.uri)
            else:
                frame._add(full, heading.notation or heading.uri)
        return frame

    @staticmethod
    def of_depth(full: Scheme, depth: int) -> "Frame":
        """Return the frame that retains the top `depth` levels of the hierarchy.

        Top classes are at depth 1. A Dewey span with classes under it does not count as a level.
        """
        frame = Frame()
        level = full.children(None)
        for _ in range(depth):
            below: list[Heading] = []
            for heading in level:  # A span's children join the level while it is being read.
                if heading.uri not in frame.retained:
                    frame.retained.add(heading.uri)
                    children = full.children(heading) if heading.children else []
                    (level if _is_centred_entry(full, heading) else below).extend(children)
            level = below
            if not level:
                break
        return frame

    @staticmethod
    def of_length(full: Scheme, length: int) -> "Frame":
        """Return the frame of numbers with at most `length` letters and digits.

        All classes above those numbers are retained too.
        """
        frame = Frame()
        waiting = [
            heading
            for heading in full.classes()
            if 0 < sum(map(str.isalnum, heading.notation)) <= length
            and not (heading.deprecated and heading.depth == 1)
        ]
        while waiting:
            heading = waiting.pop()
            if heading.uri not in frame.retained:
                frame.retained.add(heading.uri)
                waiting += full.parents(heading)
        return frame

    def _add(self, full: Scheme, name: str) -> None:
        found = full.by_notation(name) or full.by_uris([name])
        self.retained.update(heading.uri for heading in found)
        if not found:
            self.missing.append(full.system.spelling(name))

    def adjust(self, full: Scheme, expand: Iterable[str], contract: Iterable[str]) -> None:
        """Retain everything under the classes in `expand`, and drop all under those in `contract`.

        Where one such class lies under another, the narrower one decides.
        """
        changes = [(full.get(name), True) for name in expand]
        changes += [(full.get(name), False) for name in contract]
        decided: dict[str, bool] = {}
        for heading, keep in sorted(changes, key=lambda change: change[0].depth):
            if decided.setdefault(heading.uri, keep) != keep:
                raise KosError(f"{heading} cannot be both expanded and contracted")
            below = {under.uri for under in full.descendants(heading)}
            if keep:
                self.retained |= below | {heading.uri}
            else:
                self.retained -= below

    def amend(self, full: Scheme, amendment: Amendment) -> bool:
        """Keep or drop one class as an amendment says, and return whether that was done.

        It is not done if the class is gone, or its caption has changed since the amendment was
        made.
        """
        heading = full.by_slug(amendment.entry)
        if not heading:
            return False
        if not same_words(heading.captions.get(amendment.lang, ""), amendment.ground):
            return False
        self.decided.add(heading.uri)
        if amendment.action == Action.KEEP:
            self.retained.add(heading.uri)
        else:
            self.retained.discard(heading.uri)
        return True


def _list_uris(full: Scheme) -> set[str]:
    return {uri for _, uri, *_ in full.list_current_numbers()}


def _is_centred_entry(full: Scheme, heading: Heading) -> bool:
    """Return whether a class is a Dewey span, such as 611-612, with classes under it."""
    number = ddc.parse(heading.notation) if full.system is ddc.SYSTEM else None
    return bool(number and number.end and not number.entry and heading.children)
