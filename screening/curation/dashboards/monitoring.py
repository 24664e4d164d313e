"""How the live site is doing: volume, outcomes, agreement with clinicians, and drift."""

from collections import Counter, defaultdict
from datetime import datetime, timedelta
from typing import Any

import numpy as np
from django.db.models import Count, F, Q, QuerySet
from django.db.models.functions import TruncWeek
from django.utils import timezone

from processing.arrays import Floats
from processing.curation import drift
from processing.inference.feature_columns import FEATURE_NAMES, FEATURE_VERSION
from processing.inference.rows import starter_rows
from processing.vocabulary import Finding, Outcome
from screening.curation.dashboards.summary_cache import Summary
from screening.curation.selections import DEVICE
from screening.recordings.choices import Origin
from screening.recordings.models import Recording
from screening.recordings.models.analyses import FEATURE_TYPE
from screening.review.choices import LabelRole

WEEKS, RECENT_DAYS = 12, 30
DRIFT_ROWS = 2000
FEATURES_SHOWN = 3
COUNTS = {
    "recordings": Count("pk"),
    "analysed": Count("analysis"),
    "flagged": Count("pk", filter=Q(analysis__outcome=Outcome.FLAGGED)),
    "unusable": Count("pk", filter=Q(analysis__outcome=Outcome.UNUSABLE)),
}


@Summary
def monitoring() -> dict[str, Any]:
    """Of what people and clinics sent. Imports and simulations say nothing about the site's use."""
    uploads = Recording.objects.filter(origin__in=(Origin.UPLOAD, Origin.BROWSER))
    since = timezone.now() - timedelta(days=RECENT_DAYS)
    by_device = uploads.filter(created_at__gte=since).values(name=DEVICE).annotate(**COUNTS)
    devices = [_with_shares(row) for row in by_device.order_by("name")]
    return {
        "recent_days": RECENT_DAYS,
        "weeks": _weeks(uploads),
        "devices": devices,
        "agreement": _agreement(uploads),
        "drift": [_drift(uploads, row["name"], since) for row in devices],
    }


def _share(part: float, whole: float) -> float | None:
    return part / whole if whole else None


def _with_shares(row: Any) -> dict[str, Any]:
    shares = {f"{key}_share": _share(row[key], row["analysed"]) for key in ("flagged", "unusable")}
    return {**row, **shares}


def _weeks(uploads: QuerySet[Recording]) -> list[dict[str, Any]]:
    today = timezone.localtime().replace(hour=0, minute=0, second=0, microsecond=0)
    mondays = [today - timedelta(days=today.weekday(), weeks=back) for back in range(WEEKS)]
    weekly = uploads.filter(created_at__gte=mondays[-1]).values(week=TruncWeek("created_at"))
    counted = {row["week"].date(): row for row in weekly.annotate(**COUNTS)}
    return [
        _with_shares(counted.get(day, dict.fromkeys(COUNTS, 0))) | {"name": day.isoformat()}
        for day in (monday.date() for monday in mondays)
    ]


def _agreement(uploads: QuerySet[Recording]) -> list[dict[str, Any]]:
    """Each model's flags against clinicians, on the murmurs and normal sounds that it answered."""
    # A site's model may have been trained on any recording that is older than it.
    is_starter = Q(analyses__model_version__file="")
    read = uploads.filter(
        is_starter | Q(analyses__model_version__created_at__lte=F("created_at")),
        confirmed__role=LabelRole.CLINICIAN,
        confirmed__finding__in=(Finding.MURMUR, Finding.NORMAL),
        analyses__outcome__in=(Outcome.FLAGGED, Outcome.CLEAR),
    )
    counts: dict[tuple[str, str], Counter[tuple[str, str]]] = defaultdict(Counter)
    for row in read.values(
        model=F("analyses__model_version__name"),
        name=DEVICE,
        outcome=F("analyses__outcome"),
        finding=F("confirmed__finding"),
    ).annotate(n=Count("pk", distinct=True)):
        counts[row["model"], row["name"]][row["outcome"], row["finding"]] = row["n"]
    return [_agreement_row(*key, table) for key, table in sorted(counts.items())]


def _agreement_row(model: str, name: str, table: Counter[tuple[str, str]]) -> dict[str, Any]:
    """Split by the model's answer, no share depends on how often that answer is reviewed."""
    flagged, clear = (
        sum(count for (said, _), count in table.items() if said == outcome)
        for outcome in (Outcome.FLAGGED, Outcome.CLEAR)
    )
    return {
        "model": model,
        "name": name,
        "flagged": flagged,
        "flagged_agreed_share": _share(table[Outcome.FLAGGED, Finding.MURMUR], flagged),
        "clear": clear,
        "clear_agreed_share": _share(table[Outcome.CLEAR, Finding.NORMAL], clear),
    }


def _drift(uploads: QuerySet[Recording], device: str, since: datetime) -> dict[str, Any]:
    own = uploads.alias(name=DEVICE).filter(name=device)
    recent = _features(own.filter(created_at__gte=since))
    earlier, baseline = _features(own.filter(created_at__lt=since)), "Its earlier uploads"
    row = {"name": device, "recordings": len(recent), "baseline": "", "shifted": None}
    if len(recent) < drift.FEWEST_ROWS:
        return row | {"features": [], "feature_count": len(FEATURE_NAMES)}
    if len(earlier) < drift.FEWEST_ROWS:
        starter = starter_rows()
        earlier, baseline = starter.features[~starter.simulated], "The starter's training data"
    indices = drift.stability_indices(earlier, recent)
    return row | {
        "baseline": baseline,
        "shifted": int((indices > drift.SHIFTED).sum()),
        "feature_count": len(FEATURE_NAMES),
        "features": [
            {"name": FEATURE_NAMES[column], "index": float(indices[column])}
            for column in np.argsort(-indices)[:FEATURES_SHOWN]
        ],
    }


def _features(recordings: QuerySet[Recording]) -> Floats:
    current = recordings.filter(analysis__feature_version=str(FEATURE_VERSION))
    rows = current.order_by("-created_at").values_list("analysis__features", flat=True)[:DRIFT_ROWS]
    return np.frombuffer(b"".join(rows), FEATURE_TYPE).reshape(-1, len(FEATURE_NAMES))
