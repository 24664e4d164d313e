"""What an echocardiogram or a specialist found, for a source to learn from and be judged by."""

from screening.accounts import audit
from screening.accounts.models import User
from screening.recordings.models import Check, Diagnosis


def set_diagnosis(*, heart_check: Check, is_abnormal: bool | None, actor: User | None) -> None:
    """It covers every recording of the check. None takes it back."""
    if is_abnormal is None:
        Diagnosis.objects.filter(heart_check=heart_check).delete()
    else:
        defaults = {"is_abnormal": is_abnormal}
        Diagnosis.objects.update_or_create(heart_check=heart_check, defaults=defaults)
    audit.record(action="diagnosis.set", actor=actor, target=heart_check)
