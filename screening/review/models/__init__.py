from screening.review.models.cases import Case, Consultation, KnownAnswer, Pass, Reading, Referral
from screening.review.models.labels import ConfirmedLabel, Label

__all__ = [
    "Case",
    "ConfirmedLabel",
    "Consultation",
    "KnownAnswer",
    "Label",
    "Pass",
    "Reading",
    "Referral",
]
