from django.utils.translation import gettext as _
from rest_framework.authentication import TokenAuthentication
from rest_framework.exceptions import AuthenticationFailed

from screening.accounts import two_factor
from screening.accounts.models import User
from screening.api.models import Token
from screening.api.tokens.issuing import use_token


class BearerAuthentication(TokenAuthentication):
    """`Authorization: Bearer lubdub_...`. A token is never read from a URL, where it would leak."""

    keyword = "Bearer"

    def authenticate_credentials(self, key: str) -> tuple[User, Token]:
        token = use_token(key)
        if token is None:
            raise AuthenticationFailed(_("This token is unknown, revoked or expired."))
        if two_factor.lacks_second_factor(token.user):
            raise two_factor.refusal()
        return token.user, token
