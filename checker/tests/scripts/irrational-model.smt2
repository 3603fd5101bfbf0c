; section : the model is irrational
(declare-const x Real)
(declare-const y Real)
(assert (= (* x x) 2))
(assert (= (* y y y) (+ x 1)))
(assert (forall ((a Real)) (> (+ (* a a) (* x a) (* 9 y y)) 0)))
(check-sat)
