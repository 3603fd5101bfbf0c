; QE on a quantifier-free input drops constraints on free variables.
; The result must be equivalent, not just equisatisfiable.
; Expected: a formula equivalent to (and (= w 5) (> (* z z) 5))
(set-logic NRA)
(declare-fun w () Real)
(declare-fun z () Real)
(assert (= w 5))
(assert (> (* z z) w))
(set-info :expect-equivalent (and (= w 5) (> (* z z) 5)))
(apply qe)
