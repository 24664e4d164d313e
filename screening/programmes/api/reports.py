"""A programme's report and its recall list."""

from typing import Any

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from screening.programmes import downloads
from screening.programmes.api.base import TeamView
from screening.programmes.api.visits import GroupSerializer
from screening.programmes.reports.exports import line_values
from screening.programmes.reports.figures import report_of

CSV, PDF = (200, "text/csv"), (200, "application/pdf")
SUFFIX = OpenApiParameter("suffix", str, "path", enum=list(downloads.TYPES))


class ReportView(TeamView):
    @extend_schema(parameters=[GroupSerializer], responses=OpenApiTypes.OBJECT)
    def get(self, request: Request, **path: Any) -> Response:
        """Read a programme's report, with 95% intervals."""
        report = report_of(self.programme(), **self.query(GroupSerializer))
        sections = {
            each.key: {"note": each.note, "lines": [line_values(each, x) for x in each.lines]}
            for each in report.sections
        }
        return Response({"is_simulated": report.is_simulated, **sections})


class ReportFileView(TeamView):
    @extend_schema(
        operation_id="programmes_report_download",
        parameters=[GroupSerializer, SUFFIX],
        responses={CSV: OpenApiTypes.STR, PDF: OpenApiTypes.BINARY},
    )
    def get(self, request: Request, suffix: str, **path: Any) -> HttpResponse:
        """Download a programme's report."""
        programme, group = self.programme(), self.query(GroupSerializer).get("group", "")
        return downloads.report_file(programme, self.account, suffix, group)


class RecallView(TeamView):
    @extend_schema(responses={CSV: OpenApiTypes.STR})
    def get(self, request: Request, **path: Any) -> HttpResponse:
        """Download the list of overdue referrals, with names and contacts."""
        return downloads.recall_file(self.programme(), self.account)
