; Irrational model values come in a private syntax that clients cannot read.
; The cubic has one real and two non-real roots.
; Expected: sat, t about 1.904161, e.g. (root-of-with-interval (coeffs (- 5) (- 1) 0 1) 1.0 2.0)
(set-option :produce-models true)
(set-logic QF_NRA)
(set-info :status sat)
(declare-fun t () Real)
(assert (= (* t t t) (+ t 5)))
(check-sat)
(set-info :expect ((define-fun t () Real (root-of-with-interval (coeffs (- 5) (- 1) 0 1) 1.0 2.0))))
(get-model)
