"""Holds the documents that are to be shelved, and orders them by any method."""

from collections.abc import Iterable, Sequence
from contextlib import suppress

import numpy as np

from kos.catalogue.document import StoredDocument
from kos.classmarks.assigned import Assigned
from kos.classmarks.reader import ClassmarkReader
from kos.errors import KosError
from kos.shelving.features import collect_features
from kos.shelving.methods import insert
from kos.shelving.methods.best import find_best_order
from kos.shelving.methods.gray import find_gray_order, list_least_dissimilar_first
from kos.shelving.methods.nearest import find_nearest_order
from kos.shelving.options import Features, Method, Plan
from kos.shelving.profiles import Floats, Ints, Profiles
from kos.shelving.quality import Quality, measure


class DocumentSet:
    """The documents to be shelved. An order of them is an array of indexes into `records`."""

    def __init__(self, records: Iterable[StoredDocument]) -> None:
        # Every method leaves equal documents in this order, so its result can be repeated.
        self.records = sorted(records, key=lambda record: record.id)
        self._profiles: dict[Features, Profiles] = {}

    def __len__(self) -> int:
        return len(self.records)

    def profiles(self, features: Features) -> Profiles:
        """Return which documents have which features of one kind."""
        if features not in self._profiles:
            self._profiles[features] = Profiles.of(collect_features(self.records, features))
        return self._profiles[features]

    def measure(self, order: Ints, plan: Plan) -> Quality:
        """Return the quality of an order, by the plan's features and distance."""
        return measure(self.profiles(plan.features), order, plan.distance)

    def order(self, plan: Plan, digits: Sequence[str] | None = None) -> Ints:
        """Return the order that a plan gives. `digits` may fix those of a Gray code."""
        if plan.method.is_classification:
            return self._order_by_classmark(plan.method)
        if plan.method.is_search:
            search = find_best_order if plan.method is Method.BEST else find_nearest_order
            return search(*self._weigh_profiles(plan))
        return find_gray_order(self.profiles(plan.features), digits or self.digits(plan))

    def insert_new(self, standing: Ints, plan: Plan, digits: Sequence[str]) -> Ints:
        """Return an order of all documents in which those of `standing` keep their order."""
        if len(standing) == len(self):
            return standing
        if plan.method.is_search:
            return insert.insert_by_likeness(standing, *self._weigh_profiles(plan))
        return insert.insert_by_rule(standing, self.order(plan, digits))

    def digits(self, plan: Plan) -> list[str]:
        """Return the features of the plan's Gray code from the left, or [] for another method."""
        match plan.method:
            case Method.GRAY:
                return self.profiles(plan.features).features
            case Method.GRAY_ALPHABETIC:
                return sorted(self.profiles(plan.features).features)
            case Method.GRAY_REVERSE:
                return list_least_dissimilar_first(self.profiles(plan.features))
        return []

    def unplaced(self, plan: Plan) -> list[StoredDocument]:
        """Return the documents that lack the classmark or features that the plan goes by."""
        if plan.method.is_classification:
            return [
                record
                for record in self.records
                if not find_shelving_classmark(record, plan.method)
            ]
        lengths = np.diff(self.profiles(plan.features).matrix.indptr)
        return [self.records[row] for row in np.flatnonzero(lengths == 0)]

    def _weigh_profiles(self, plan: Plan) -> tuple[Profiles, Floats]:
        profiles = self.profiles(plan.features)
        return profiles, profiles.weights(plan.distance)

    def _order_by_classmark(self, method: Method) -> Ints:
        """Return the order of a classification. Documents without such a classmark come last."""
        numbers = [find_shelving_classmark(record, method) for record in self.records]
        if numbers and not any(numbers):
            raise KosError(
                f"No document has a classmark in {method.upper()}. Choose another method"
            )
        keys = list(map(_rank_call_number, numbers))
        return np.array(sorted(range(len(keys)), key=keys.__getitem__), np.intp)


def find_shelving_classmark(record: StoredDocument, method: Method) -> Assigned | None:
    """Return the classmark that places a document in a classification's order, if it has one."""
    assigned = record.classmarks.assigned
    return next((mark for mark in assigned if mark.is_base and mark.reader.code == method), None)


def make_call_number_key(
    reader: ClassmarkReader, normal: str, key: str, item: str
) -> tuple[str, str]:
    """Return the sort key of a call number, given the normal form and key of its class number."""
    # In LCC the item number goes on from the class number, and files by the same rules.
    if item and reader.code == Method.LCC:
        with suppress(KosError):
            return reader.read(f"{normal} {item}").key, ""
    return key, item


def _rank_call_number(number: Assigned | None) -> tuple[int, str, str]:
    if number is None:
        return 1, "", ""
    reader, classmark, _, typed = number
    return 0, *make_call_number_key(reader, classmark.normal, classmark.key, typed.item)
