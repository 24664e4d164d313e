"""Filling a roster, from a file or from a clinician's own patients."""

from dataclasses import asdict
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.generics import ListAPIView
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from screening.accounts.roles import Role
from screening.api.pagination import OffsetPagination
from screening.core.refusal import Refusal
from screening.programmes.api.base import TeamView
from screening.programmes.rosters import importing, my_patients, reading
from screening.recordings.models import Person
from screening.recordings.uploading.receiving import uploaded_path


def places(help_text: str) -> serializers.ListField:
    child = serializers.CharField(max_length=12)
    return serializers.ListField(child=child, required=False, help_text=help_text)


class RosterFileSerializer(serializers.Serializer):
    file = serializers.FileField(help_text="CSV or xlsx.")
    preview = serializers.BooleanField(default=False, help_text="Change nothing yet.")
    same = places("The `place` of each near match that is the same person.")
    different = places("The `place` of each near match that is someone else.")


class RosterProblemSerializer(serializers.Serializer):
    place = serializers.CharField()
    reason = serializers.CharField()


class NearMatchSerializer(serializers.Serializer):
    place = serializers.CharField()
    reference = serializers.CharField()
    known_reference = serializers.CharField()


class RosterImportSerializer(serializers.Serializer):
    added = serializers.IntegerField()
    changed = serializers.IntegerField()
    unchanged = serializers.IntegerField()
    near_matches = NearMatchSerializer(many=True)
    problems = RosterProblemSerializer(many=True)
    notes = serializers.ListField(child=serializers.CharField())


class MovablePatientSerializer(serializers.Serializer):
    id = serializers.UUIDField()
    reference = serializers.CharField()


class MoveSerializer(serializers.Serializer):
    people = serializers.ListField(
        child=serializers.UUIDField(), allow_empty=False, max_length=my_patients.MOST_AT_ONCE
    )


class MovedSerializer(serializers.Serializer):
    count = serializers.IntegerField()
    left = serializers.ListField(
        child=serializers.CharField(), help_text="References too like one on the roster to move."
    )


class ImportView(TeamView):
    parser_classes = [MultiPartParser]
    max_body_bytes = reading.MAX_FILE_BYTES

    @extend_schema(request=RosterFileSerializer, responses=RosterImportSerializer)
    def post(self, request: Request, **path: Any) -> Response:
        """Import a roster. While a near match is unanswered it gets 409: `preview` lists them."""
        programme, given = self.programme(), self.body(RosterFileSerializer)
        is_same = dict.fromkeys(given.get("same", ()), True)
        is_same |= dict.fromkeys(given.get("different", ()), False)
        roster = reading.read_roster(uploaded_path(given["file"]))
        if given["preview"]:
            plan = importing.plan_import(programme=programme, roster=roster, is_same=is_same)
        else:
            plan = importing.import_roster(
                programme=programme, roster=roster, is_same=is_same, actor=self.account
            )
        near_matches = [
            {
                "place": each.row.place,
                "reference": each.row.reference,
                "known_reference": each.known.reference,
            }
            for each in plan.near_matches
        ]
        summary = {
            "added": len(plan.added),
            "changed": len(plan.changed),
            "unchanged": plan.unchanged,
            "near_matches": near_matches,
            "problems": [asdict(each) for each in plan.problems],
            "notes": plan.notes,
        }
        return Response(summary)


class MyPatientsView(TeamView, ListAPIView):
    """List the people in your “My patients” who can be moved into this programme."""

    roles = (Role.CLINICIAN,)
    queryset = Person.objects.none()
    serializer_class = MovablePatientSerializer
    pagination_class = OffsetPagination

    def get_queryset(self) -> QuerySet[Person]:
        self.programme()
        return my_patients.movable_patients(self.account)

    @extend_schema(request=MoveSerializer, responses=MovedSerializer)
    def post(self, request: Request, **path: Any) -> Response:
        """Move them in, with their checks, labels and consents. This cannot be undone."""
        programme, wanted = self.programme(), set(self.body(MoveSerializer)["people"])
        people = my_patients.movable_patients(self.account).filter(pk__in=wanted)
        if people.count() < len(wanted):
            raise Refusal("not_found", _("Not all of these are in your “My patients”."), status=404)
        moved = my_patients.move_patients(
            clinician=self.account, people=people, programme=programme
        )
        return Response(asdict(moved))
