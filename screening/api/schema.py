"""What the OpenAPI schema says of every route: how to sign in, and what an error looks like."""

from typing import Any

from drf_spectacular import openapi

ERROR = {
    "type": "object",
    "required": ["code", "detail"],
    "properties": {
        "code": {"type": "string", "description": "Stable, for programs."},
        "detail": {"type": "string", "description": "A sentence to show."},
        "fields": {
            "type": "object",
            "description": "For invalid input: what is wrong with each field.",
            "additionalProperties": {"type": "array", "items": {"type": "string"}},
        },
    },
}
ERROR_STATUSES = {
    "4XX": "The request was refused. With 429, `Retry-After` gives the seconds to wait.",
    "5XX": "A service is down (503) or the disk is full (507). Try again later.",
}


class AutoSchema(openapi.AutoSchema):
    def get_summary(self) -> str | None:
        """The first sentence of the docstring."""
        return self.get_description().partition("\n")[0].partition(". ")[0].rstrip(".") or None


def add_errors(result: dict[str, Any], **generation: Any) -> dict[str, Any]:
    result["components"].setdefault("schemas", {})["Error"] = ERROR
    content = {"application/json": {"schema": {"$ref": "#/components/schemas/Error"}}}
    for path in result["paths"].values():
        for operation in path.values():
            for status, description in ERROR_STATUSES.items():
                operation["responses"][status] = {"description": description, "content": content}
    return result
