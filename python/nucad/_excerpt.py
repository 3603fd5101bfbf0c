"""Quotes values in messages."""


def excerpt(value: object) -> str:
    # A term with shared parts may be far too long to write out first.
    text = getattr(type(value), "_excerpt", str)(value)
    return text if len(text) <= 200 else text[:200] + "..."
