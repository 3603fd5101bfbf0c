; congruence : both quotients are by zero
(declare-const x Real)
(declare-const y Real)
(assert (= x y 0))
(assert (< (/ (+ x 1) y) (/ 1 x)))
(check-sat)
