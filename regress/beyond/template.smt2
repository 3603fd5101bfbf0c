; A bound on a quartic over the unit disc, by a quadratic with unknown coefficients.
(set-option :methods "putinar")
(declare-const a Real)(declare-const b Real)
(assert (<= (+ a b) 1.01))
(assert (>= b 0))
(assert (forall ((x Real) (y Real))
  (=> (<= (+ (* x x) (* y y)) 1) (<= (+ (^ x 4) (^ y 4)) (+ (* a (+ (* x x) (* y y))) b)))))
(set-info :status sat)
(check-sat)
