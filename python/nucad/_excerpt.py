"""Quotes values in messages."""


def excerpt(value: object) -> str:
    text = str(value)
    return text if len(text) <= 200 else text[:200] + "..."
