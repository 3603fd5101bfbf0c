; get-value and get-model disagree on, round, or lose irrational values.
; A product of two irrationals is rational here.
; Expected: sat; a = sqrt 3 exactly, (* a b) = -6, (+ a a b) = 0
(set-option :produce-models true)
(set-logic QF_NRA)
(set-info :status sat)
(declare-fun a () Real)
(declare-fun b () Real)
(assert (= (* a a) 3))
(assert (= (* b b) 12))
(assert (> a 0))
(assert (< b 0))
(check-sat)
(set-info :expect ((a (root-of-with-interval (coeffs (- 3) 0 1) 1.0 2.0)) ((* a b) (- 6.0)) ((+ a a b) 0.0)))
(get-value (a (* a b) (+ a a b)))
