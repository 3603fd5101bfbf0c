; cone : a matrix with orthonormal rows has such columns
(declare-const a Real)
(declare-const b Real)
(declare-const c Real)
(declare-const d Real)
(assert (= (+ (* a a) (* b b)) (+ (* c c) (* d d)) 1))
(assert (= (+ (* a c) (* b d)) 0))
(assert (distinct (+ (* a a) (* c c)) 1))
(check-sat)
