; ite : the triangle inequality
(declare-const x Real)
(declare-const y Real)
(assert (> (abs (+ x y)) (+ (max x (- x)) (- (min y (- y))))))
(check-sat)
