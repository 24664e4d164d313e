from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from screening.curation.api.base import CuratorView
from screening.curation.dashboards.source_cards import card_of, label_summaries, source_cards
from screening.recordings.models import Source
from screening.recordings.sources.managing import (
    MIN_SPECIFICITY_RANGE,
    change_source,
    merge_sources,
)
from screening.recordings.sources.naming import LONGEST_NAME
from screening.review.api.base import valid


class RatesSerializer(serializers.Serializer):
    sensitivity = serializers.FloatField()
    specificity = serializers.FloatField()


class SourceTestSerializer(serializers.Serializer):
    against = serializers.CharField()
    before = RatesSerializer()
    after = RatesSerializer()
    people_with = serializers.IntegerField()
    people_without = serializers.IntegerField()


class SourceSerializer(serializers.Serializer):
    id = serializers.IntegerField(source="source.pk")
    name = serializers.CharField(source="source.name")
    kind = serializers.CharField(source="source.kind")
    learns_abnormal = serializers.BooleanField(source="source.learns_abnormal")
    min_specificity = serializers.FloatField(source="source.min_specificity")
    serving = serializers.CharField(source="serving.name")
    people_with = serializers.IntegerField(help_text="Labelled with a murmur, or a diagnosis.")
    people_without = serializers.IntegerField()
    test = SourceTestSerializer(allow_null=True)
    next_step = serializers.CharField(source="next_step.text")


class SourcesSerializer(serializers.Serializer):
    sources = SourceSerializer(many=True)


class SourceChangeSerializer(serializers.Serializer):
    name = serializers.CharField(max_length=LONGEST_NAME)
    learns_abnormal = serializers.BooleanField()
    min_specificity = serializers.FloatField(
        min_value=MIN_SPECIFICITY_RANGE[0], max_value=MIN_SPECIFICITY_RANGE[1]
    )


class MergeSerializer(serializers.Serializer):
    into = serializers.IntegerField(min_value=1, max_value=2**31 - 1)


def _source(source_id: int) -> Source:
    return get_object_or_404(Source.objects.current(), pk=source_id)


def _shown(source: Source) -> Response:
    return Response(SourceSerializer(card_of(source)).data)


class ListView(CuratorView):
    serializer_class = SourcesSerializer

    @extend_schema(operation_id="curation_sources_list")
    def get(self, request: Request) -> Response:
        """List the sources, with what serves each and its next step."""
        return Response(self.get_serializer({"sources": source_cards()}).data)


class DetailView(CuratorView):
    serializer_class = SourceSerializer

    def get(self, request: Request, source_id: int) -> Response:
        """Show one source."""
        return _shown(_source(source_id))

    @extend_schema(request=SourceChangeSerializer)
    def patch(self, request: Request, source_id: int) -> Response:
        """Rename a source, or change what it learns and its lowest specificity."""
        source = _source(source_id)
        form: Any = SourceChangeSerializer(data=request.data, partial=True)
        form.is_valid(raise_exception=True)
        change_source(source=source, actor=self.actor, **form.validated_data)
        label_summaries.forget()
        return _shown(source)


class MergeView(CuratorView):
    serializer_class = SourceSerializer

    @extend_schema(request=MergeSerializer)
    def post(self, request: Request, source_id: int) -> Response:
        """Merge a source into another, and show that one."""
        source = _source(source_id)
        into = _source(valid(MergeSerializer, request.data).validated_data["into"])
        merge_sources(source=source, into=into, actor=self.actor)
        label_summaries.forget()
        return _shown(into)
