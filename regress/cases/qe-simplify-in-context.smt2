; QE output is larger than needed and repeats what is already asserted.
; With k > 0 known, one atom is enough.
; Expected: a quantifier-free formula equivalent to (>= e 0) under the assertions
(set-logic NRA)
(declare-fun k () Real)
(declare-fun e () Real)
(assert (> k 0))
(set-info :expect (>= e 0.0))
(get-qe (exists ((t Real)) (= (* k t t) e)))
