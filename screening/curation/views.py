from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from screening.accounts.roles import Role, role_required


@role_required(Role.CURATOR, Role.ADMINISTRATOR)
def home(request: HttpRequest) -> HttpResponse:
    return render(request, "curation/home.html")
