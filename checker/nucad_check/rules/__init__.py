"""One file for each rule. Its `check` returns only if the clause is true wherever the premises are."""
