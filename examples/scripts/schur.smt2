; Schur's inequality holds for non-negative numbers, so its negation is unsatisfiable.
(declare-const x Real)
(declare-const y Real)
(declare-const z Real)
(assert (and (>= x 0) (>= y 0) (>= z 0)))
(assert (< (+ (* x (- x y) (- x z)) (* y (- y x) (- y z)) (* z (- z x) (- z y))) 0))
(check-sat)
