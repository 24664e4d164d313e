from django_filters import rest_framework as filters

from screening.recordings.choices import OUTCOME_CHOICES
from screening.recordings.models import Check, Recording


class ByTime(filters.FilterSet):
    since = filters.IsoDateTimeFilter("created_at", "gte", label="Made at or after this time.")
    before = filters.IsoDateTimeFilter("created_at", "lt", label="Made before this time.")


class RecordingFilter(ByTime):
    check_id = filters.UUIDFilter("heart_check_id")
    outcome = filters.ChoiceFilter("analysis__outcome", choices=list(OUTCOME_CHOICES.items()))

    class Meta:
        model = Recording
        fields = ["status", "site", "device"]


class CheckFilter(ByTime):
    person = filters.CharFilter("person__reference", label="Your own name for the person.")

    class Meta:
        model = Check
        fields = ["outcome", "age_group"]
