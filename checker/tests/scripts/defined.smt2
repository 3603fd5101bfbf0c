; instance : equations define variables of nested quantifiers
(declare-const m Real)
(assert (> m 2))
(assert (not (exists ((a Real) (s Real))
  (and (= (* 2 s) (+ a m)) (> a 0) (exists ((b Real) (p Real)) (and (= p (* 3 s b)) (= p 1) (< b a)))))))
(check-sat)
