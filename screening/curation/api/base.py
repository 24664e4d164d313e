from rest_framework.generics import GenericAPIView

from screening.accounts.models import Role, User
from screening.accounts.roles import HasRole
from screening.curation.roles import CURATORS


class CuratorView(GenericAPIView):
    permission_classes = [HasRole]
    roles: tuple[Role, ...] = CURATORS

    @property
    def actor(self) -> User:
        assert isinstance(self.request.user, User)
        return self.request.user
