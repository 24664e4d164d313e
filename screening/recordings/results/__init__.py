"""What a person is told about a check: the advice, its wording, the PDF and share links."""
