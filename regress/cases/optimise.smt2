; Nonlinear optimisation gives a wrong optimum without warning.
; The optimum is irrational.
; Expected: sat with optimum sqrt 6 (2.449...), or a clear refusal of maximize
(set-option :produce-models true)
(set-logic QF_NRA)
(set-info :status sat)
(declare-fun u () Real)
(declare-fun v () Real)
(assert (<= (+ (* u u) (* v v)) 3))
(maximize (+ u v))
(check-sat)
(set-info :expect (objectives ((+ u v) (root-of-with-interval (coeffs (- 6) 0 1) 2.0 3.0))))
(get-objectives)
