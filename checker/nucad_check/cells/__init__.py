"""The algebra of the rule `cover`: real algebraic numbers, points, and the projection of a cell."""
