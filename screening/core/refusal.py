"""The error that shared functions raise when they will not do what was asked."""


class Refusal(Exception):
    """Its message is for the user. The API answers with it, and pages show it."""

    def __init__(
        self, code: str, message: str, *, status: int = 400, retry_after_s: int | None = None
    ) -> None:
        super().__init__(message)
        self.code = code
        self.status = status
        self.headers = {"Retry-After": str(retry_after_s)} if retry_after_s else {}

    def as_dict(self) -> dict[str, str]:
        return {"code": self.code, "detail": str(self)}
