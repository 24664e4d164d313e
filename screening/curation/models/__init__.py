from screening.curation.models.data import (
    Annotation,
    Assignment,
    Change,
    Doubt,
    Exclusion,
    Fingerprint,
)
from screening.curation.models.jobs import Job
from screening.curation.models.training import Candidate, Policy, SourceRun

__all__ = [
    "Annotation",
    "Assignment",
    "Candidate",
    "Change",
    "Doubt",
    "Exclusion",
    "Fingerprint",
    "Job",
    "Policy",
    "SourceRun",
]
