from screening.accounts.links import issue_link
from screening.api.tokens.issuing import issue_token


def token(world):
    return issue_link(email="invited@example.org").split("/")[-2]


def token_id(world):
    return issue_token(user=world.users["owner"], name="app")[0].pk
