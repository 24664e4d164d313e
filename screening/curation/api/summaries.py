from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from screening.curation.api.base import CuratorView
from screening.curation.dashboards.balance import balance
from screening.curation.dashboards.monitoring import monitoring


class FindingCountSerializer(serializers.Serializer):
    finding = serializers.CharField()
    recordings = serializers.IntegerField()
    people = serializers.IntegerField()


class NeedSerializer(FindingCountSerializer):
    group = serializers.CharField()
    wanted = serializers.IntegerField(help_text="People.")


class BalanceGroupSerializer(serializers.Serializer):
    value = serializers.CharField(allow_blank=True)
    findings = FindingCountSerializer(many=True)


class BalanceDimensionSerializer(serializers.Serializer):
    name = serializers.CharField()
    groups = BalanceGroupSerializer(many=True)


class BalanceSerializer(serializers.Serializer):
    as_of = serializers.DateTimeField()
    recordings = serializers.IntegerField()
    people = serializers.IntegerField()
    findings = FindingCountSerializer(many=True)
    dimensions = BalanceDimensionSerializer(many=True)
    needs = NeedSerializer(many=True)


class VolumeSerializer(serializers.Serializer):
    name = serializers.CharField(help_text="A device, or the Monday of a week.")
    recordings = serializers.IntegerField()
    analysed = serializers.IntegerField()
    flagged_share = serializers.FloatField(allow_null=True)
    unusable_share = serializers.FloatField(allow_null=True)


class DeviceAgreementSerializer(serializers.Serializer):
    model = serializers.CharField()
    name = serializers.CharField()
    flagged = serializers.IntegerField()
    flagged_agreed_share = serializers.FloatField(allow_null=True)
    clear = serializers.IntegerField()
    clear_agreed_share = serializers.FloatField(allow_null=True)


class FeatureDriftSerializer(serializers.Serializer):
    name = serializers.CharField()
    index = serializers.FloatField()


class DriftSerializer(serializers.Serializer):
    name = serializers.CharField()
    recordings = serializers.IntegerField()
    baseline = serializers.CharField(allow_blank=True)
    shifted = serializers.IntegerField(allow_null=True, help_text="Null with too few recordings.")
    features = FeatureDriftSerializer(many=True)


class MonitoringSerializer(serializers.Serializer):
    as_of = serializers.DateTimeField()
    recent_days = serializers.IntegerField()
    weeks = VolumeSerializer(many=True)
    devices = VolumeSerializer(many=True)
    agreement = DeviceAgreementSerializer(many=True)
    drift = DriftSerializer(many=True)


class BalanceView(CuratorView):
    serializer_class = BalanceSerializer

    def get(self, request: Request) -> Response:
        """Count confirmed recordings by finding, device, site and age, and say what is needed."""
        return Response(self.get_serializer(balance()).data)


class MonitoringView(CuratorView):
    serializer_class = MonitoringSerializer

    def get(self, request: Request) -> Response:
        """Show volume, outcomes by device, agreement with clinicians, and drift."""
        return Response(self.get_serializer(monitoring()).data)
