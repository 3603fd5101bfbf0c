; radical : the geometric mean is at most the arithmetic one
(declare-const x Real)
(declare-const y Real)
(assert (and (>= x 0) (>= y 0)))
(assert (> (* 2 (sqrt (* x y))) (+ x y)))
(check-sat)
