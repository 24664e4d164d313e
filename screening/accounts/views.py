from allauth.account.utils import perform_login
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache

from screening.accounts.forms import NewAccountForm
from screening.accounts.links import open_links, redeem_link
from screening.accounts.models import Role
from screening.core.keys import hash_key
from screening.core.refusal import Refusal


@login_not_required
@never_cache
def use_link(request: HttpRequest, token: str) -> HttpResponse:
    """Only a POST uses the link up, because mail scanners open links too."""
    link = open_links().filter(token_hash=hash_key(token)).first()
    if link is None:
        return _spent(request)
    posted = request.method == "POST"
    form = None
    if link.user is None:
        form = NewAccountForm(request.POST if posted else None, initial={"email": link.email})
        form.fields["email"].disabled = bool(link.email)
    if not posted or (form and not form.is_valid()):
        roles = [Role(role).label for role in link.roles]
        return render(request, "accounts/link.html", {"link": link, "form": form, "roles": roles})
    try:
        user = redeem_link(link=link, **(form.cleaned_data if form else {}))
    except Refusal:
        return _spent(request)
    return perform_login(request, user, redirect_url=link.next_path)


def _spent(request: HttpRequest) -> HttpResponse:
    return render(request, "accounts/link_spent.html", status=410)
