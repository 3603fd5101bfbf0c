; An arcsine is written with a root, which has no value where the argument is out of range. That must not matter
; to a check that needs lemmas about another arcsine.
(declare-const x Real)
(assert (= x 0.5))
(assert (or (< (arcsin (- 1.0)) (- 1.5707963267948966192313217)) (< (arcsin (/ (- 1.0) x)) (- 2.0))))
(set-info :status unsat)
(check-sat-assuming ((<= (- 1.0) (/ (- 1.0) x))))
(set-info :status sat)
(check-sat)
