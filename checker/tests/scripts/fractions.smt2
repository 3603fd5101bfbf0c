; quotient : a number and its inverse add up to at least two
(declare-const x Real)
(declare-const y Real)
(assert (and (> x 0) (> y 0)))
(assert (< (+ (/ x y) (/ y x)) 2))
(check-sat)
