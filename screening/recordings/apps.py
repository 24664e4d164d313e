from django.apps import AppConfig
from django.conf import settings
from django.contrib.auth.signals import user_logged_in
from django.core import checks


class RecordingsConfig(AppConfig):
    name = "screening.recordings"

    def ready(self) -> None:
        from screening.recordings.adoption import adopt_on_sign_in

        user_logged_in.connect(adopt_on_sign_in)
        checks.register(check_upload_rates)


def check_upload_rates(**options: object) -> list[checks.CheckMessage]:
    from screening.accounts.limits import parse_rate

    errors: list[checks.CheckMessage] = []
    for name in ("ANON_UPLOAD_RATE", "USER_UPLOAD_RATE"):
        try:
            parse_rate(getattr(settings, name))
        except ValueError as error:
            errors.append(checks.Error(f"LUBDUB_{name}: {error}", id="recordings.E001"))
    return errors
