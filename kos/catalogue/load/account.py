"""The account that ends a load: what became of every record."""

from dataclasses import dataclass, field

_FIELDS_SHOWN = 12


@dataclass(frozen=True, kw_only=True)
class LoadAccount:
    """What a load did. Every record that was read is added, replaced, deleted or skipped."""

    records: int = 0
    added: int = 0
    #: Records that took the place of a document, whether or not they differ from it.
    replaced: int = 0
    deleted: int = 0
    #: Records that changed nothing: broken, repeated, no document, or deleting what is not there.
    skipped: int = 0
    #: Records that were added or replaced, and have no classmark that could be read.
    without_classmark: int = 0
    #: Documents that went with no deletion, as when files that lack them replace the catalogue.
    dropped: int = 0
    #: How often each MARC field occurred that a document does not keep, commonest first.
    unused_fields: dict[str, int] = field(default_factory=dict)

    def describe(self) -> str:
        """Return the account as a few lines of text."""
        outcomes = f"{self.added:,} added, {self.replaced:,} replaced, {self.deleted:,} deleted"
        if self.skipped:
            outcomes += f", {self.skipped:,} skipped"
        lines = [
            f"Records read: {self.records:,} ({outcomes})",
            f"Without a classmark: {self.without_classmark:,}",
        ]
        if self.dropped:
            lines.append(f"Dropped, since the records no longer include them: {self.dropped:,}")
        if self.unused_fields:
            counts = [f"{tag} ({count:,})" for tag, count in self.unused_fields.items()]
            if len(counts) > _FIELDS_SHOWN:
                counts[_FIELDS_SHOWN:] = [f"and {len(counts) - _FIELDS_SHOWN} more (see --json)"]
            lines.append(f"Fields not kept: {', '.join(counts)}")
        return "\n".join(lines)
