; sin and cos of free angles, used only polynomially: reach of a two-link arm
(set-info :status unsat)
(declare-const a Real)
(declare-const b Real)
(define-fun x () Real (+ (* 2 (cos a)) (cos b)))
(define-fun y () Real (+ (* 2 (sin a)) (sin b)))
(assert (> (+ (* x x) (* y y)) 9))
(check-sat)
