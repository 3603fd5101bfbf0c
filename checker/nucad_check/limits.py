"""The refusal, and the limits past which it comes at once."""

MAX_BYTES = 1 << 28
"""Of a script, and of a certificate."""
MAX_DEPTH = 100_000
"""Of parentheses."""
MAX_NESTING = 50_000
"""Of the nodes of a formula."""
MAX_DEGREE = 4096
"""Of a polynomial, in all variables together; of a resultant, in each variable; of a root."""
MAX_BITS = 1 << 22
"""Of a numerator or a denominator that is read, or made by a product."""
MAX_PAIRS = 20_000_000
"""Of terms in one product of polynomials, or of operands in one `distinct`."""
MAX_CALLS = 1_000_000
"""Of defined functions, with different arguments."""
MAX_GRAM = 500
"""The rows of a Gram matrix."""
MAX_COEFFICIENTS = 200_000
"""Of one polynomial in Bernstein's basis."""
MAX_VARIABLES = 256
"""Of one `cover` or `bounds` step."""


class Invalid(Exception):
    """The certificate does not prove its claim, or the checker cannot tell."""


def require(condition: object, reason: str) -> None:
    if not condition:
        raise Invalid(reason)
