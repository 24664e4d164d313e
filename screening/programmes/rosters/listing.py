"""Reading a roster: filters and counts, in the same few queries however long it is."""

from collections import Counter
from dataclasses import dataclass

from django.db.models import Count, Q, QuerySet

from screening.programmes.choices import AT_REST, Stage
from screening.programmes.models import Patient, Programme
from screening.recordings.results.wording.steps import Level
from screening.review.patients.references import reference_key

TO_DO = "to_do"
# Lists that are worked through from the most pressing down.
BY_URGENCY = (TO_DO, Stage.TO_REFER, Stage.IN_REVIEW)
NOT_SEEN = (Stage.REFERRED, Stage.BOOKED, Stage.LOST)


@dataclass(frozen=True)
class Counts:
    stages: Counter[str]
    groups: list[str]
    urgent: int
    """Advised to get care today, and not yet referred. In any group."""
    urgent_referred: int
    """The same advice, with a referral that has led to no visit yet."""

    def of(self, stage: str) -> int:
        if stage == TO_DO:
            return self.stages.total() - sum(self.stages[each] for each in AT_REST)
        return self.stages[stage] if stage else self.stages.total()


def listed(
    programme: Programme, *, stage: str = "", group: str = "", search: str = ""
) -> QuerySet[Patient]:
    patients = programme.patients.all()
    if stage:
        patients = patients.filter(~Q(stage__in=AT_REST) if stage == TO_DO else Q(stage=stage))
    if group:
        patients = patients.filter(group=group)
    for key in map(reference_key, search.split()):
        patients = patients.filter(Q(reference_key__contains=key) | Q(name_key__contains=key))
    return patients.order_by(*(["-level"] if stage in BY_URGENCY else []), "sort_key", "pk")


def counts(programme: Programme, group: str = "") -> Counts:
    rows = list(programme.patients.values_list("group", "stage", "level").annotate(n=Count("*")))
    stages: Counter[str] = Counter()
    urgent: Counter[str] = Counter()
    for its_group, stage, level, people in rows:
        stages[stage] += people if group in ("", its_group) else 0
        urgent[stage] += people if level >= Level.TODAY else 0
    groups = sorted({row[0] for row in rows} - {""}, key=str.casefold)
    return Counts(stages, groups, urgent[Stage.TO_REFER], sum(urgent[each] for each in NOT_SEEN))
