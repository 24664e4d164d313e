from uuid import UUID

from django.http import Http404
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from screening.recordings.api.base import ACCESS_KEY, HolderView, held_check
from screening.recordings.choices import ConsentBasis, Purpose
from screening.recordings.models import Consent
from screening.recordings.privacy import consents


class AgreementSerializer(serializers.Serializer):
    purpose = serializers.ChoiceField(Purpose.choices)
    basis = serializers.ChoiceField([(each.value, each.label) for each in consents.DECLARATIONS])


class ConsentOfferSerializer(AgreementSerializer):
    wording = serializers.CharField(help_text="Show these words before you send agreement.")


class ConsentSerializer(serializers.ModelSerializer[Consent]):
    class Meta:
        model = Consent
        fields = read_only_fields = ["purpose", "basis", "wording", "given_at", "withdrawn_at"]


class CheckConsentsSerializer(serializers.Serializer):
    offered = ConsentOfferSerializer(many=True)
    given = ConsentSerializer(many=True)


@extend_schema(parameters=[ACCESS_KEY])
class ConsentsView(HolderView):
    @extend_schema(responses=CheckConsentsSerializer)
    def get(self, request: Request, check_id: UUID) -> Response:
        """Fetch what can be agreed to for a check, and what has been."""
        heart_check = held_check(request, check_id)
        offered = [
            {"purpose": purpose, "basis": basis, "wording": consents.wording_for(purpose, basis)}
            for purpose in Purpose
            for basis in consents.bases_for(heart_check)
        ]
        given = heart_check.consents.order_by("given_at")
        return Response(CheckConsentsSerializer({"offered": offered, "given": given}).data)

    @extend_schema(request=AgreementSerializer, responses={201: ConsentSerializer})
    def post(self, request: Request, check_id: UUID) -> Response:
        """Agree to one use of a check's recordings."""
        heart_check = held_check(request, check_id)
        form = AgreementSerializer(data=request.data)
        form.is_valid(raise_exception=True)
        consent = consents.agree(
            heart_check=heart_check,
            purpose=Purpose(form.validated_data["purpose"]),
            basis=ConsentBasis(form.validated_data["basis"]),
        )
        return Response(ConsentSerializer(consent).data, status=201)


class ConsentView(HolderView):
    @extend_schema(
        parameters=[ACCESS_KEY, OpenApiParameter("purpose", location="path", enum=Purpose.values)],
        responses={204: None},
    )
    def delete(self, request: Request, check_id: UUID, purpose: str) -> Response:
        """Withdraw a consent."""
        heart_check = held_check(request, check_id)
        if purpose not in Purpose.values:
            raise Http404
        consents.withdraw_consent(heart_check=heart_check, purpose=Purpose(purpose))
        return Response(status=204)
