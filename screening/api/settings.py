"""Settings of the API."""

from screening.core.environment import env

API_RATE = env.str("LUBDUB_API_RATE", "1200/minute")

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "screening.api.tokens.authentication.BearerAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_THROTTLE_CLASSES": ["screening.api.throttling.CallerThrottle"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "screening.api.negotiation.IgnoreAccept",
    "DEFAULT_PAGINATION_CLASS": "screening.api.pagination.CursorPagination",
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_SCHEMA_CLASS": "screening.api.schema.AutoSchema",
    "DEFAULT_METADATA_CLASS": None,
    "EXCEPTION_HANDLER": "screening.api.errors.handle_exception",
    "NUM_PROXIES": env.int("LUBDUB_PROXY_COUNT", 0),
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Lubdub API",
    "VERSION": "1",
    "DESCRIPTION": "Upload heart recordings, fetch results, review cases and curate data.",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "COMPONENT_SPLIT_REQUEST": True,
    # In place of the hook that names each enum, which fails when two apps share a field's name.
    "POSTPROCESSING_HOOKS": ["screening.api.schema.add_errors"],
}
