; gram : too many variables for cells, in units far from one
(declare-const x Real)
(declare-const y Real)
(declare-const u Real)
(declare-const v Real)
(define-fun q ((a Real) (b Real)) Real (+ (* a a a a) (* b b b b) (* (- 1) a a a b) (* (- 1) a b)))
(assert (< (+ (q (* 4096 x) y) (q y u) (q u v) (q v (* 4096 x))) (- 3)))
(check-sat)
