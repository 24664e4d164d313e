from django.apps import AppConfig


class ApiConfig(AppConfig):
    name = "screening.api"
    verbose_name = "API"

    def ready(self) -> None:
        from allauth.account.signals import password_reset

        from screening.api.tokens.issuing import revoke_all

        password_reset.connect(revoke_all)
