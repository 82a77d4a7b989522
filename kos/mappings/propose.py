"""Proposing where each class of an old edition went, from what the two editions say.

1. A class that keeps its number and caption stays.
2. Each other class, old or new, takes its likeliest counterpart. Several old classes that choose
   one new class make a merge, and the reverse a split. This is done twice, since neighbours tend
   to move together and the first round shows where they went.
3. A topic that the notes now put in another class links the two classes as well.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator

from scipy.sparse import csr_array

from kos.formats.mapping_records import Status
from kos.mappings.class_finder import name_class
from kos.mappings.model import ClassMapping, infer_relations
from kos.mappings.profiles import Profile, list_last_level, make_profiles
from kos.mappings.similarity import compare_rows, find_nearest, vectorise
from kos.progress import Report
from kos.schemes.scheme import Scheme
from kos.schemes.text import words

#: The places of an old and a new class in their lists of profiles.
Pair = tuple[int, int]
Scores = dict[Pair, float]
#: The place of a class, and a topic that belongs in it.
Topic = tuple[int, str]

#: How many classes are considered for each, by each kind of text.
_CANDIDATES = 10
#: The share of a score that words give. The rest comes from the place in the schedule.
_WORDS = 2 / 3
#: A class that stays is a less likely counterpart than one that came or went.
_STAYING = 0.8
#: A pair that has this share of the best score of both its classes is proposed too.
_NEARLY_BEST = 0.9
_LEAST_SCORE = 0.2
#: From this cosine on, two topics count as the same.
_SAME_TOPIC = 0.6


def propose_mappings(old: Scheme, new: Scheme, report: Report) -> list[ClassMapping]:
    """Return proposals for the classes of `old` that changed, in filing order."""
    shared = [lang for lang in (new.default_language, *new.languages) if lang in old.languages]
    if old.languages and new.languages and not shared:
        report.warn("The schemes have no language in common, so their words say little")
    old, new = (Scheme(s.state, s.id, shared[0] if shared else None) for s in (old, new))
    report.stage("Comparing classes")
    classes = list_last_level(old), list_last_level(new)
    if not all(classes):
        classes = old.list_in_use(), new.list_in_use()
    before, after = map(make_profiles, (old, new), classes)
    staying = _pair_staying(before, after)
    scores = _ClassMatcher(before, after, staying).match() | dict.fromkeys(staying, 1.0)
    report.stage("Comparing topics")
    scores = _follow_topics(before, after, scores) | scores

    moves = scores.keys() - staying
    # A class that takes in part of another has changed too.
    widened = {j for _, j in moves}
    changed = {i for i, _ in moves} | {i for i, j in staying if j in widened}
    pairs = sorted(scores)
    mappings = infer_relations(
        ClassMapping(
            name_class(before[i].heading),
            name_class(after[j].heading),
            status=Status.PROPOSED,
            score=round(min(scores[i, j], 1), 2),
        )
        for i, j in pairs
    )
    for i in sorted(set(range(len(before))) - {i for i, _ in pairs}):
        report.warn("No counterpart was found for a class", str(before[i].heading))
    return [mapping for (i, _), mapping in zip(pairs, mappings, strict=True) if i in changed]


def _pair_staying(before: list[Profile], after: list[Profile]) -> set[Pair]:
    def identify(profile: Profile) -> tuple[str, ...]:
        heading = profile.heading
        return heading.notation or profile.context, *words(heading.caption)

    places = {identify(profile): j for j, profile in enumerate(after)}
    return {(i, places[key]) for i, key in enumerate(map(identify, before)) if key in places}


def _compare_numbers(old: str, new: str) -> float:
    """Return the share of the longer number with which both begin."""
    shared = 0
    while shared < min(len(old), len(new)) and old[shared] == new[shared]:
        shared += 1
    return shared / max(len(old), len(new), 1)


class _ClassMatcher:
    """Finds counterparts for the classes that do not stay as they were."""

    def __init__(self, before: list[Profile], after: list[Profile], staying: set[Pair]) -> None:
        self._before, self._after, self._staying = before, after, staying
        self._open_old = set(range(len(before))) - {i for i, _ in staying}
        self._open_new = set(range(len(after))) - {j for _, j in staying}
        captions, texts, contexts = (
            vectorise(*([getattr(p, part) for p in side] for side in (before, after)))
            for part in ("caption", "text", "context")
        )
        numbered = {profile.heading.notation: j for j, profile in enumerate(after)}
        numbered.pop("", None)
        olds, news = sorted(self._open_old), sorted(self._open_new)
        found = {(i, numbered[n]) for i in olds if (n := before[i].heading.notation) in numbered}
        for old, new in (captions, texts, contexts):
            for i, hits in zip(olds, find_nearest(old[olds], new, _CANDIDATES), strict=True):
                found.update((i, j) for j, _ in hits)
            for j, hits in zip(news, find_nearest(new[news], old, _CANDIDATES), strict=True):
                found.update((i, j) for i, _ in hits)
        self._pairs = sorted(found)
        self._cosines = [compare_rows(*part, self._pairs) for part in (captions, texts, contexts)]

    def match(self) -> Scores:
        """Return the chosen pairs with their scores."""
        first = self._choose(self._score(self._staying))
        return self._choose(self._score(self._staying | first.keys()))

    def _score(self, known: set[Pair]) -> Scores:
        """Score each candidate pair. `known` shows where the neighbours of its classes went."""
        groups, fields = (self._measure_flows(known, level) for level in ("parent", "top"))
        scores = {}
        for (i, j), caption, text, context, group, field in zip(
            self._pairs, *self._cosines, groups, fields, strict=True
        ):
            old, new = self._before[i].heading, self._after[j].heading
            number = _compare_numbers(old.notation, new.notation)
            neighbours = context if group is None else group
            place = (context + number + neighbours) / 3
            score = _WORDS * (caption + text) / 2 + (1 - _WORDS) * place
            # The same words in another main class mostly name another aspect of the subject.
            if field is not None:
                score *= (1 + field) / 2
            is_open = i in self._open_old and j in self._open_new
            scores[i, j] = score if is_open else score * _STAYING
        return scores

    def _measure_flows(self, known: set[Pair], level: str) -> Iterator[float | None]:
        """Yield for each pair the share of its neighbours that went its way, if it has any.

        `level` names the class above whose subdivisions count as neighbours.
        """
        old, new = (
            [above.id if (above := getattr(profile, level)) else 0 for profile in side]
            for side in (self._before, self._after)
        )
        flows = Counter((old[i], new[j]) for i, j in known)
        sent, received = Counter(old[i] for i, _ in known), Counter(new[j] for _, j in known)
        for i, j in self._pairs:
            own = (i, j) in known
            neighbours = min(sent[old[i]], received[new[j]]) - own
            yield (flows[old[i], new[j]] - own) / neighbours if neighbours > 0 else None

    def _choose(self, scores: Scores) -> Scores:
        """Return each open class's best pair, and the pairs that are nearly best for both."""
        best_of_old: dict[int, Pair] = {}
        best_of_new: dict[int, Pair] = {}
        for i, j in sorted(scores, key=scores.__getitem__):
            best_of_old[i] = best_of_new[j] = i, j
        chosen = {}
        for (i, j), score in scores.items():
            is_old_open, is_new_open = i in self._open_old, j in self._open_new
            is_best_of_old = is_old_open and best_of_old[i] == (i, j)
            is_best_of_new = is_new_open and best_of_new[j] == (i, j)
            highest = max(scores[best_of_old[i]], scores[best_of_new[j]])
            is_near = is_old_open and is_new_open and score >= _NEARLY_BEST * highest
            if score >= _LEAST_SCORE and (is_best_of_old or is_best_of_new or is_near):
                chosen[i, j] = score
        return chosen


def _list_topics(profiles: list[Profile]) -> list[Topic]:
    """Return the caption and each topic of every class, once."""
    topics = []
    for place, profile in enumerate(profiles):
        topics += [(place, topic) for topic in dict.fromkeys((profile.caption, *profile.topics))]
    return topics


def _follow_topics(before: list[Profile], after: list[Profile], linked: Scores) -> Scores:
    """Return the pairs of classes of which the old has lost a topic that the new has gained."""
    old, new = _list_topics(before), _list_topics(after)
    old_rows, new_rows = vectorise([topic for _, topic in old], [topic for _, topic in new])
    lost = _find_unmatched(old, new, old_rows, new_rows, set(linked))
    gained = _find_unmatched(new, old, new_rows, old_rows, {(j, i) for i, j in linked})
    moves: Scores = {}
    for row, hits in zip(lost, find_nearest(old_rows[lost], new_rows[gained], 1), strict=True):
        for hit, cosine in hits:
            pair = old[row][0], new[gained[hit]][0]
            if cosine >= _SAME_TOPIC:
                moves[pair] = max(moves.get(pair, 0), _WORDS * cosine)
    return moves


def _find_unmatched(
    here: list[Topic], there: list[Topic], rows: csr_array, others: csr_array, linked: set[Pair]
) -> list[int]:
    """Return the places of the topics in `here` that no linked class has in `there`."""
    places: dict[int, list[int]] = defaultdict(list)
    partners: dict[int, list[int]] = defaultdict(list)
    for place, (at, _) in enumerate(there):
        places[at].append(place)
    for at, other in linked:
        partners[at] += places[other]
    pairs = [(place, other) for place, (at, _) in enumerate(here) for other in partners[at]]
    cosines = zip(pairs, compare_rows(rows, others, pairs), strict=True)
    matched = {place for (place, _), cosine in cosines if cosine >= _SAME_TOPIC}
    return [place for place in range(len(here)) if place not in matched]
