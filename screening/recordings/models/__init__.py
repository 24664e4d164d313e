from screening.recordings.models.analyses import Analysis, ModelVersion
from screening.recordings.models.people import Check, Consent, Diagnosis, Person
from screening.recordings.models.recordings import Recording
from screening.recordings.models.shares import ShareLink
from screening.recordings.models.sources import Source

__all__ = [
    "Analysis",
    "Check",
    "Consent",
    "Diagnosis",
    "ModelVersion",
    "Person",
    "Recording",
    "ShareLink",
    "Source",
]
