; choose : the polynomial vanishes on the whole line over the origin
(declare-const x Real)
(declare-const y Real)
(get-qe (exists ((a Real) (b Real)) (and (= (* b b) (+ (* x a) y)) (> a 0) (> b 0))))
