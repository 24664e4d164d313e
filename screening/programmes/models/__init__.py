from screening.programmes.models.referrals import CareReferral, ReferralEvent
from screening.programmes.models.rosters import ConsentRecord, Patient
from screening.programmes.models.teams import Member, NamedDevice, Programme

__all__ = [
    "CareReferral",
    "ConsentRecord",
    "Member",
    "NamedDevice",
    "Patient",
    "Programme",
    "ReferralEvent",
]
