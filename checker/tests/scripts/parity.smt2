; split : no integer is even and odd, and none lies between two neighbours
(declare-const a Int)
(declare-const b Int)
(declare-const n Int)
(assert (or (and (= n (* 2 a)) (= n (+ (* 2 b) 1))) (< a b (+ a 1)) (= (+ (* a a) (* b b)) 3)))
(check-sat)
