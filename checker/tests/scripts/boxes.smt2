; bounds : a polynomial of high degree over a box, of which one side has irrational ends
(declare-const x Real)
(declare-const y Real)
(declare-const z Real)
(assert (and (<= 0 x 1) (< (* y y) 2) (>= (* (+ z 1) (- 0.5 z)) 0)))
(assert (> (- (* x y z (- 1 x)) (^ (+ (* x x y) (* y z z) (* x z) (- y) 0.25) 4)) 0.4))
(check-sat)
