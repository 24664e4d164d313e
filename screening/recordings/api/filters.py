from datetime import UTC, datetime
from typing import Any

from django.core.exceptions import ValidationError
from django_filters import rest_framework as filters
from django_filters.fields import IsoDateTimeField

from screening.recordings.choices import OUTCOME_CHOICES
from screening.recordings.models import Check, Recording


class UtcField(IsoDateTimeField):
    """PostgreSQL refuses an offset of 16 hours or more, which ISO 8601 allows."""

    def to_python(self, value: Any) -> datetime | None:
        moment = super().to_python(value)
        try:
            return moment.astimezone(UTC) if moment else None
        except OverflowError:
            raise ValidationError(self.error_messages["invalid"], "invalid") from None


class UtcFilter(filters.IsoDateTimeFilter):
    field_class = UtcField


class ByTime(filters.FilterSet):
    since = UtcFilter("created_at", "gte", label="Made at or after this time.")
    before = UtcFilter("created_at", "lt", label="Made before this time.")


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
