; A model that rests on division by zero surprises users, or leaves the division undefined.
; The only models have gap = 0.
; Expected: sat, and the model defines (/ 2 0) as 9
(set-option :produce-models true)
(set-logic QF_NRA)
(set-info :status sat)
(declare-fun dist () Real)
(declare-fun gap () Real)
(assert (= (/ dist gap) 9))
(assert (= (* gap gap) 0))
(assert (= dist 2))
(check-sat)
(set-info :expect (
  (define-fun dist () Real 2.0)
  (define-fun gap () Real 0.0)
  (define-fun /0 ((a Real) (b Real)) Real (ite (= a 2.0) 9.0 0.0))))
(get-model)
