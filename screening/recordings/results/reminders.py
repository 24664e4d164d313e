"""A calendar entry (RFC 5545) for a check that should be repeated."""

from datetime import UTC, datetime, timedelta

from django.conf import settings
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from screening.recordings.models import Check

# A line holds 75 octets, and a character can take four.
FOLD_CHARACTERS = 18
MORNING_HOUR = 9


def reminder_ics(heart_check: Check) -> str:
    """For tomorrow morning. Calendars are often shared, so it holds no name and no result."""
    now = timezone.localtime()
    start = (now + timedelta(days=1)).replace(hour=MORNING_HOUR, minute=0, second=0)
    url = settings.SITE_URL + reverse("recordings:start")
    summary = _escaped(_("Record the heartbeat again"))
    details = _escaped(_("Rest for five minutes first, in a quiet room.") + f"\n{url}")
    lines = [
        *("BEGIN:VCALENDAR", "VERSION:2.0", "PRODID:-//Lubdub//Reminder//EN", "BEGIN:VEVENT"),
        f"UID:{heart_check.pk}-{start:%Y%m%d}",
        f"DTSTAMP:{_utc(now)}",
        f"DTSTART:{_utc(start)}",
        "DURATION:PT10M",
        f"SUMMARY:{summary}",
        f"DESCRIPTION:{details}",
        f"URL:{url}",
        *("BEGIN:VALARM", "ACTION:DISPLAY", "TRIGGER:PT0M", f"DESCRIPTION:{summary}", "END:VALARM"),
        *("END:VEVENT", "END:VCALENDAR"),
    ]
    return "".join(f"{_folded(line)}\r\n" for line in lines)


def _utc(moment: datetime) -> str:
    return f"{moment.astimezone(UTC):%Y%m%dT%H%M%SZ}"


def _escaped(text: str) -> str:
    return text.translate(str.maketrans({"\\": r"\\", ";": r"\;", ",": r"\,", "\n": r"\n"}))


def _folded(line: str) -> str:
    if len(line.encode()) <= 75:
        return line
    starts = range(0, len(line), FOLD_CHARACTERS)
    return "\r\n ".join(line[start : start + FOLD_CHARACTERS] for start in starts)
