from screening.review.models.cases import Case, KnownAnswer, Pass, Reading, Referral
from screening.review.models.labels import ConfirmedLabel, Label

__all__ = ["Case", "ConfirmedLabel", "KnownAnswer", "Label", "Pass", "Reading", "Referral"]
