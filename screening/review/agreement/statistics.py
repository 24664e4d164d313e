"""How far clinicians agree with each other, with the model and with known answers.

Each reader's first label of a recording counts, since later ones follow a look at the others.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple
from uuid import UUID

from django.db.models import Exists, F, Min, OuterRef, Subquery
from django.utils.translation import gettext as _

from processing.vocabulary import FINDINGS, Finding
from screening.accounts.models import Role, User
from screening.accounts.roles import has_role
from screening.recordings.models import Analysis
from screening.review.agreement.kappa import Agreement, agreement_of
from screening.review.choices import CANNOT_TELL, LabelRole, Reason
from screening.review.models import KnownAnswer, Label, Reading, Referral
from screening.review.queue.triage import model_finding

# Enough for narrow intervals, and it keeps the figures current and the page quick.
LATEST_LABELS = 2_000


class Opinion(NamedTuple):
    recording: UUID
    reader: int
    finding: str
    model: str
    was_blind: bool
    sampled_check: UUID | None


@dataclass(frozen=True)
class ReaderRow:
    name: str
    labels: int
    with_colleagues: Agreement
    with_model: Agreement
    known_answers: Agreement


@dataclass(frozen=True)
class Report:
    between_readers: Agreement
    with_model: Agreement
    with_model_blind: Agreement
    known_answers: Agreement
    sampled: int
    """Clear checks that were heard only because they were drawn."""
    sampled_with_murmur: int
    readers: list[ReaderRow]
    confusion: dict[str, dict[str, int]]
    """By the clinician's finding, then the model's."""


def report(viewer: User) -> Report:
    """Clinicians see colleagues by number. Curators and administrators see who they are."""
    opinions = _opinions()
    pairs, tests = _pairs(opinions), _known_answer_pairs()
    table = Counter((each.finding, each.model) for each in opinions)
    sampled = [each for each in opinions if each.sampled_check]
    return Report(
        between_readers=agreement_of((one.finding, other.finding) for one, other in pairs),
        with_model=_with_model(opinions),
        with_model_blind=_with_model([each for each in opinions if each.was_blind]),
        known_answers=agreement_of(pair for own in tests.values() for pair in own),
        sampled=len({each.sampled_check for each in sampled}),
        sampled_with_murmur=len(
            {each.sampled_check for each in sampled if each.finding == Finding.MURMUR}
        ),
        readers=_reader_rows(viewer, opinions, pairs, tests),
        confusion={
            heard: {said.value: table[heard, said] for said in FINDINGS}
            for heard in (*map(str, FINDINGS), CANNOT_TELL)
        },
    )


def _with_model(opinions: list[Opinion]) -> Agreement:
    return agreement_of(
        (each.finding, each.model) for each in opinions if each.finding != CANNOT_TELL
    )


def _opinions() -> list[Opinion]:
    """The model's answer is its first: a later version may have been trained on the label."""
    first = Analysis.objects.filter(recording=OuterRef("recording")).order_by("pk")
    # Only the reasons that the case had when it was read: a missed murmur is often queued again.
    reasons = Referral.objects.filter(
        case=OuterRef("reading__case"), created_at__lte=OuterRef("created_at")
    )
    only_drawn = Exists(reasons) & ~Exists(reasons.exclude(reason=Reason.SAMPLE))
    rows = (
        Label.objects.standing()
        .filter(role=LabelRole.CLINICIAN, recording__analysis__isnull=False)
        .annotate(outcome=Subquery(first.values("outcome")[:1]))
        .annotate(said=Subquery(first.values("finding")[:1]))
        .values("recording", "author", "finding", "outcome", "said")
        .annotate(blind=F("reading__was_blind"), only_drawn=only_drawn)
        .annotate(heart_check=F("recording__heart_check"))
    )
    opinions: dict[tuple[UUID, int], Opinion] = {}
    for row in list(rows.order_by("-pk")[:LATEST_LABELS])[::-1]:
        key = row["recording"], row["author"]
        model = model_finding(row["outcome"], row["said"])
        sampled = row["heart_check"] if row["only_drawn"] else None
        opinions.setdefault(key, Opinion(*key, row["finding"], model, row["blind"], sampled))
    return list(opinions.values())


def _pairs(opinions: list[Opinion]) -> list[tuple[Opinion, Opinion]]:
    """The first two readers alone, because a third is called only when they disagree."""
    by_recording = defaultdict(list)
    for opinion in opinions:
        by_recording[opinion.recording].append(opinion)
    return [pair for each in by_recording.values() for pair in combinations(each[:2], 2)]


def _known_answer_pairs() -> dict[int, list[tuple[str, str]]]:
    """Undone answers count here, since the right one is shown as soon as the first is given."""
    firsts = Reading.objects.filter(case__in=KnownAnswer.objects.values("case")).values(
        "case", "reader"
    )
    labels = Label.objects.filter(reading__in=firsts.annotate(first=Min("pk")).values("first"))
    pairs = defaultdict(list)
    for reader, *pair in labels.values_list(
        "author", "finding", "recording__known_answer__finding"
    ):
        pairs[reader].append((pair[0], pair[1]))
    return pairs


def _reader_rows(
    viewer: User,
    opinions: list[Opinion],
    pairs: list[tuple[Opinion, Opinion]],
    tests: dict[int, list[tuple[str, str]]],
) -> list[ReaderRow]:
    own, shared = defaultdict(list), defaultdict(list)
    for opinion in opinions:
        own[opinion.reader].append(opinion)
    for one, other in pairs:
        shared[one.reader].append((one.finding, other.finding))
        shared[other.reader].append((other.finding, one.finding))
    readers = sorted(own.keys() | tests.keys())
    names = {}
    if has_role(viewer, Role.CURATOR, Role.ADMINISTRATOR):
        names = dict(User.objects.filter(pk__in=readers).values_list("pk", "email"))
    names[viewer.pk] = _("You")
    return [
        ReaderRow(
            name=names.get(reader, _("Reader %d") % reader),
            labels=len(own[reader]),
            with_colleagues=agreement_of(shared[reader]),
            with_model=_with_model(own[reader]),
            known_answers=agreement_of(tests.get(reader, [])),
        )
        for reader in readers
    ]
