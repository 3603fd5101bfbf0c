"""The codes that z3 gives to operators."""

from __future__ import annotations

from typing import Any

Z3_OP_TRUE = 256
Z3_OP_FALSE = 257
Z3_OP_EQ = 258
Z3_OP_DISTINCT = 259
Z3_OP_ITE = 260
Z3_OP_AND = 261
Z3_OP_OR = 262
Z3_OP_XOR = 264
Z3_OP_NOT = 265
Z3_OP_IMPLIES = 266
Z3_OP_ANUM = 512
Z3_OP_AGNUM = 513
Z3_OP_LE = 514
Z3_OP_GE = 515
Z3_OP_LT = 516
Z3_OP_GT = 517
Z3_OP_ADD = 518
Z3_OP_SUB = 519
Z3_OP_UMINUS = 520
Z3_OP_MUL = 521
Z3_OP_DIV = 522
Z3_OP_IDIV = 523
Z3_OP_MOD = 525
Z3_OP_TO_REAL = 526
Z3_OP_TO_INT = 527
Z3_OP_IS_INT = 528
Z3_OP_POWER = 529
Z3_OP_ABS = 530
Z3_OP_STORE = 768
Z3_OP_SELECT = 769
Z3_OP_CONST_ARRAY = 770
Z3_OP_DT_CONSTRUCTOR = 2048
Z3_OP_PB_AT_MOST = 2304
Z3_OP_PB_AT_LEAST = 2305
Z3_OP_PB_LE = 2306
Z3_OP_PB_GE = 2307
Z3_OP_INTERNAL = 49165
Z3_OP_UNINTERPRETED = 49167

_CODES = {
    "rational": Z3_OP_ANUM,
    "algebraic": Z3_OP_AGNUM,
    "=": Z3_OP_EQ,
    "distinct": Z3_OP_DISTINCT,
    "if": Z3_OP_ITE,
    "and": Z3_OP_AND,
    "or": Z3_OP_OR,
    "xor": Z3_OP_XOR,
    "not": Z3_OP_NOT,
    "=>": Z3_OP_IMPLIES,
    "<=": Z3_OP_LE,
    ">=": Z3_OP_GE,
    "<": Z3_OP_LT,
    ">": Z3_OP_GT,
    "+": Z3_OP_ADD,
    "-": Z3_OP_SUB,
    "*": Z3_OP_MUL,
    "/": Z3_OP_DIV,
    "div": Z3_OP_IDIV,
    "mod": Z3_OP_MOD,
    "to_real": Z3_OP_TO_REAL,
    "to_int": Z3_OP_TO_INT,
    "is_int": Z3_OP_IS_INT,
    "^": Z3_OP_POWER,
    "abs": Z3_OP_ABS,
    "store": Z3_OP_STORE,
    "select": Z3_OP_SELECT,
    "const": Z3_OP_CONST_ARRAY,
    "at-most": Z3_OP_PB_AT_MOST,
    "at-least": Z3_OP_PB_AT_LEAST,
}


def name_and_code(name: str, details: Any, count: int) -> tuple[str, int]:
    """Those that `decl()` gives a native operator with so many operands."""
    match name, count:
        case "constant" | "call", _:
            return details[0], Z3_OP_UNINTERPRETED
        case "member", _:
            return details[0], Z3_OP_DT_CONSTRUCTOR
        case "and", 0:
            return "true", Z3_OP_TRUE
        case "or", 0:
            return "false", Z3_OP_FALSE
        case "-", 1:
            return name, Z3_OP_UMINUS
        case "at-most" | "at-least", _ if set(details[0]) != {1}:
            return name, Z3_OP_PB_LE if name == "at-most" else Z3_OP_PB_GE
    return name, _CODES.get(name, Z3_OP_INTERNAL)
