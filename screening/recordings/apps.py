from django.apps import AppConfig
from django.contrib.auth.signals import user_logged_in


class RecordingsConfig(AppConfig):
    name = "screening.recordings"

    def ready(self) -> None:
        from screening.recordings.sign_in import adopt_on_sign_in

        user_logged_in.connect(adopt_on_sign_in)
