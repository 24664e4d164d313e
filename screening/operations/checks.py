"""What `check` and `check --deploy` ask of the settings, beyond Django's own questions."""

from django.conf import settings
from django.core import checks

from screening.accounts.limits import parse_rate
from screening.core.environment import env


@checks.register("operations")
def rates_can_be_read(**options: object) -> list[checks.CheckMessage]:
    errors: list[checks.CheckMessage] = []
    for name in ("ANON_UPLOAD_RATE", "USER_UPLOAD_RATE", "API_RATE"):
        try:
            parse_rate(getattr(settings, name))
        except ValueError as error:
            errors.append(checks.Error(f"LUBDUB_{name}: {error}", id="operations.E001"))
    return errors


@checks.register("operations", deploy=True)
def fit_for_production(**options: object) -> list[checks.CheckMessage]:
    warnings: list[checks.CheckMessage] = []
    if "console" in settings.EMAIL_BACKEND:
        message = "Mail is printed to the log, sign-in links included."
        warnings.append(checks.Warning(message, hint="Set EMAIL_URL.", id="operations.W001"))
    if env.str("LUBDUB_S3_BUCKET", "") and not env.str("LUBDUB_SECRET_KEY", ""):
        message = "Each machine would make a secret of its own."
        hint = "Give them all one LUBDUB_SECRET_KEY."
        warnings.append(checks.Warning(message, hint=hint, id="operations.W002"))
    return warnings
