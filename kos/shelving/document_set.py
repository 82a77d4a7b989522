"""The documents that are to be shelved, and each way of ordering them."""

from collections.abc import Iterable, Sequence
from contextlib import suppress

import numpy as np

from kos.catalogue.document import StoredDocument
from kos.classmarks.assigned import Assigned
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
    """An order is an array of places in `records`."""

    def __init__(self, records: Iterable[StoredDocument]) -> None:
        # Every order leaves equal documents as they are here, so it can be repeated.
        self.records = sorted(records, key=lambda record: record.id)
        self._profiles: dict[Features, Profiles] = {}

    def __len__(self) -> int:
        return len(self.records)

    def profiles(self, features: Features) -> Profiles:
        if features not in self._profiles:
            self._profiles[features] = Profiles.of(collect_features(self.records, features))
        return self._profiles[features]

    def measure(self, order: Ints, plan: Plan) -> Quality:
        return measure(self.profiles(plan.features), order, plan.distance)

    def order(self, plan: Plan, digits: Sequence[str] | None = None) -> Ints:
        """`digits` are those of a Gray code that was fixed earlier."""
        if plan.method.is_classification:
            return self._classified(plan.method)
        if plan.method.is_search:
            search = find_best_order if plan.method is Method.BEST else find_nearest_order
            return search(*self._weighed(plan))
        return find_gray_order(self.profiles(plan.features), digits or self.digits(plan))

    def insert_new(self, standing: Ints, plan: Plan, digits: Sequence[str]) -> Ints:
        """All documents, with those of `standing` in the order that they have there."""
        if len(standing) == len(self):
            return standing
        if plan.method.is_search:
            return insert.insert_by_likeness(standing, *self._weighed(plan))
        return insert.insert_by_rule(standing, self.order(plan, digits))

    def digits(self, plan: Plan) -> list[str]:
        """The features of the plan's Gray code from the left, if it is one."""
        match plan.method:
            case Method.GRAY:
                return self.profiles(plan.features).features
            case Method.GRAY_ALPHABETIC:
                return sorted(self.profiles(plan.features).features)
            case Method.GRAY_REVERSE:
                return list_least_dissimilar_first(self.profiles(plan.features))
        return []

    def unplaced(self, plan: Plan) -> list[StoredDocument]:
        """Those that give the plan nothing to go by."""
        if plan.method.is_classification:
            return [
                record
                for record in self.records
                if not find_shelving_classmark(record, plan.method)
            ]
        lengths = np.diff(self.profiles(plan.features).matrix.indptr)
        return [self.records[row] for row in np.flatnonzero(lengths == 0)]

    def _weighed(self, plan: Plan) -> tuple[Profiles, Floats]:
        profiles = self.profiles(plan.features)
        return profiles, profiles.weights(plan.distance)

    def _classified(self, method: Method) -> Ints:
        """Documents without such a number come last."""
        numbers = [find_shelving_classmark(record, method) for record in self.records]
        if numbers and not any(numbers):
            raise KosError(
                f"No document has a classmark in {method.upper()}. Choose another method"
            )
        keys = [(0, *_call_number(number)) if number else (1, "", "") for number in numbers]
        return np.array(sorted(range(len(keys)), key=keys.__getitem__), np.intp)


def find_shelving_classmark(record: StoredDocument, method: Method) -> Assigned | None:
    """The classmark that places a document in the order of a classification."""
    assigned = record.classmarks.assigned
    return next((mark for mark in assigned if mark.is_base and mark.reader.code == method), None)


def _call_number(assigned: Assigned) -> tuple[str, str]:
    coding, classmark, _, typed = assigned
    # In LCC the item number goes on from the class number, and files by the same rules.
    if typed.item and coding.code == Method.LCC:
        with suppress(KosError):
            return coding.read(f"{classmark.normal} {typed.item}").key, ""
    return classmark.key, typed.item
