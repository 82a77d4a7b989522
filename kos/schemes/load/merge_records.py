"""Making one record of the several that files may hold for a class."""

from collections.abc import Iterable
from dataclasses import replace

from kos.formats.scheme_records import ClassRecord, Text
from kos.notation.system import NotationSystem
from kos.progress import Report


def merge_records(
    records: Iterable[ClassRecord], system: NotationSystem, report: Report
) -> list[ClassRecord]:
    """Return one record for each class, with its number in the normal form.

    Where records disagree, a full record takes precedence over a fragment.
    """
    classes: dict[tuple[str, str], ClassRecord] = {}
    by_number: dict[str, ClassRecord] = {}
    for record in sorted(records, key=_rank_record):
        number = system.spelling(record.notation)
        identity = record.uri or record.local_id
        known = classes.get(("id", identity)) if identity else by_number.get(number)
        if known:
            _absorb(known, record, report)
            continue
        if record.dependent:
            report.warn(
                "A tracing (453, 553) names a number that has no record, so its reference was "
                "left out. To use it, load that record too",
                f"{number} ({record.origin})",
            )
            continue
        own = replace(
            record,
            notation=number,
            deprecated=record.deprecated or system.is_unused(record.notation),
            captions=dict(record.captions),
            notes=list(record.notes),
            index_terms=list(record.index_terms),
            mappings=list(record.mappings),
        )
        key = ("id", identity) if identity else ("number", number)
        classes[key] = own
        by_number.setdefault(number, own)
    return list(classes.values())


def _rank_record(record: ClassRecord) -> tuple[bool, bool, bool]:
    """Return a key by which a record with a URI or ID comes before a bare number that finds it."""
    return record.dependent, record.fragment, not (record.uri or record.local_id)


def _absorb(known: ClassRecord, other: ClassRecord, report: Report) -> None:
    """Add to `known` what another record of the same class says."""
    for lang, caption in other.captions.items():
        if known.captions.setdefault(lang, caption) != caption and not other.fragment:
            report.warn(
                "A class is given twice; its second caption becomes an index term",
                f"{known.notation} ({other.origin})" if other.origin else known.notation,
            )
            known.index_terms.append(Text(caption, lang))
    if known.parents is None or (other.parents and not other.fragment):
        known.parents = None if other.parents is None else [*(known.parents or ()), *other.parents]
    known.notes += other.notes
    known.index_terms += other.index_terms
    known.mappings += other.mappings
    known.segmented = known.segmented or other.segmented
    known.steps = known.steps or other.steps
    if other.segmented not in (None, known.segmented) or other.steps not in ([], known.steps):
        message = "A class is given twice; its second segmentation or analysis was left out"
        report.warn(message, f"{known.notation} ({other.origin})")
    known.optional |= other.optional
    known.built |= other.built
    known.deprecated |= other.deprecated and not other.fragment
