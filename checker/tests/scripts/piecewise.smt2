; ite : the triangle inequality
(declare-const x Real)
(declare-const y Real)
(assert (> (* (abs (abs (+ x y))) (^ (/ 1 x) 0) (abs (* 1 (abs (ite (> x 0) 1 1))))) (+ (max x (- x)) (- (min y (- y))))))
(check-sat)
