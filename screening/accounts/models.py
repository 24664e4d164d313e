from typing import Any, ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.models import PermissionsMixin
from django.db import models
from django.db.models.functions import Lower
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from screening.core.queries import refuse_change


class Role(models.TextChoices):
    SCREENER = "screener", _("Screener")
    CLINICIAN = "clinician", _("Clinician")
    CURATOR = "curator", _("Curator")
    ADMINISTRATOR = "administrator", _("Administrator")


ROLE_FIELDS = {
    Role.SCREENER: "is_screener",
    Role.CLINICIAN: "is_clinician",
    Role.CURATOR: "is_curator",
    Role.ADMINISTRATOR: "is_superuser",
}


class UserManager(BaseUserManager["User"]):
    def create_user(self, email: str, password: str | None = None, **fields: Any) -> "User":
        """An account whose address is taken as verified. Sign-up does not come this way."""
        user = self.model(email=email.lower(), **fields)
        user.set_password(password)
        user.save(using=self._db)
        user.mark_email_verified()
        return user

    def create_superuser(self, email: str, password: str | None = None, **fields: Any) -> "User":
        return self.create_user(email, password, **fields | {"is_superuser": True})

    def with_role(self, role: Role) -> models.QuerySet["User"]:
        return self.filter(is_active=True, **{ROLE_FIELDS[role]: True})


class User(AbstractBaseUser, PermissionsMixin):
    email = models.EmailField(_("email address"), unique=True)
    name = models.CharField(_("name"), max_length=100, blank=True, default="", db_default="")
    is_active = models.BooleanField(_("active"), default=True)
    is_screener = models.BooleanField(_("screener"), default=False, db_default=False)
    is_clinician = models.BooleanField(_("clinician"), default=False)
    is_curator = models.BooleanField(_("curator"), default=False)
    is_demo = models.BooleanField(_("demo account"), default=False)
    language = models.CharField(max_length=15, default="en", db_default="en", editable=False)
    """Of the last page that they opened. Mail to them is in it."""
    date_joined = models.DateTimeField(_("joined"), default=timezone.now)

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = "email"
    EMAIL_FIELD = "email"

    class Meta:
        constraints = [models.UniqueConstraint(Lower("email"), name="one_account_an_address")]

    @property
    def is_staff(self) -> bool:
        """Django's name for being let into the admin."""
        return self.is_superuser

    @property
    def roles(self) -> set[Role]:
        return {role for role, field in ROLE_FIELDS.items() if getattr(self, field)}

    def mark_email_verified(self) -> None:
        from allauth.account.models import EmailAddress

        EmailAddress.objects.update_or_create(
            user=self, email=self.email, defaults={"verified": True, "primary": True}
        )


class SignInLink(models.Model):
    """A link that works once. It signs in `user`, or else sets up an account with `roles`."""

    token_hash = models.CharField(max_length=64, unique=True)
    user = models.ForeignKey(User, models.CASCADE, null=True, blank=True, related_name="+")
    email = models.EmailField(blank=True, help_text=_("If empty, the holder chooses one."))
    roles = models.JSONField(default=list, blank=True)
    next_path = models.CharField(max_length=200, default="/")
    issued_by = models.ForeignKey(User, models.SET_NULL, null=True, blank=True, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    expires_at = models.DateTimeField()
    used_at = models.DateTimeField(null=True, blank=True)

    def __str__(self) -> str:
        return f"Sign-in link {self.pk}"


class WaitingMail(models.Model):
    """A mail that the mail server did not take. It goes once it is sent, or after a day."""

    address = models.EmailField(db_index=True)
    subject = models.TextField()
    sealed_body = models.TextField(help_text="Encrypted with the site's secret.")
    created_at = models.DateTimeField(default=timezone.now)
    next_try_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"Waiting mail {self.pk}"


class AuditEvents(models.QuerySet["AuditEvent"]):
    update = refuse_change
    delete = refuse_change


class AuditEvent(models.Model):
    """Who did what to which object. It holds ids only, so it can outlive what it names."""

    at = models.DateTimeField(default=timezone.now, db_index=True)
    actor = models.ForeignKey(
        User, models.DO_NOTHING, null=True, blank=True, db_constraint=False, related_name="+"
    )
    action = models.CharField(max_length=50)
    target_type = models.CharField(max_length=60, blank=True)
    target_id = models.CharField(max_length=40, blank=True, db_index=True)
    details = models.JSONField(default=dict, blank=True)

    objects = AuditEvents.as_manager()

    class Meta:
        indexes = [models.Index(fields=["action", "at"])]

    def __str__(self) -> str:
        return f"{self.action} {self.target_type} {self.target_id}"

    def save(self, *arguments: Any, **options: Any) -> None:
        if not self._state.adding:
            refuse_change()
        super().save(*arguments, **options)

    delete = refuse_change
