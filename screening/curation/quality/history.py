"""All that has happened to one recording: labels, analyses and curators' changes."""

from dataclasses import dataclass
from datetime import datetime

from screening.curation.choices import Action
from screening.recordings.models import Recording
from screening.review.choices import LABEL_CHOICES, LabelRole


@dataclass(frozen=True)
class Event:
    at: datetime
    by: str
    text: str
    note: str = ""


def history_of(recording: Recording) -> list[Event]:
    """Newest first. Curators are named, since this is their log. Others appear by role."""
    events = [Event(recording.created_at, "", str(recording.get_origin_display()))]
    for analysis in recording.analyses.select_related("model_version").defer("result", "features"):
        text = f"{analysis.get_outcome_display()}, murmur {analysis.murmur_probability:.2f}"
        events.append(Event(analysis.created_at, f"Model {analysis.model_version}", text))
    for label in recording.labels.standing().exclude(role=LabelRole.CURATOR):
        text, note = f"Label: {label.get_finding_display()}", label.note
        shown_note = note if label.role == LabelRole.PUBLISHED else ""
        events.append(Event(label.created_at, str(label.get_role_display()), text, shown_note))
    for change in recording.changes.select_related("actor"):
        text = str(change.get_action_display())
        if change.action == Action.RELABEL:
            before = LABEL_CHOICES.get(change.before, "no label")
            text = f"Relabel from {before} to {LABEL_CHOICES[change.after]}"
        by = change.actor.email if change.actor else "A curator"
        events.append(Event(change.at, by, text, change.note))
    return sorted(events, key=lambda event: event.at, reverse=True)
