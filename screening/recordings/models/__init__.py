from screening.recordings.models.analyses import Analysis, ModelVersion
from screening.recordings.models.people import Check, Consent, Person
from screening.recordings.models.recordings import Recording
from screening.recordings.models.shares import ShareLink

__all__ = ["Analysis", "Check", "Consent", "ModelVersion", "Person", "Recording", "ShareLink"]
