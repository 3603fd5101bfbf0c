; The answer is as short as the one in the textbook.
(declare-const b Real)
(declare-const c Real)
(set-info :expect (>= (* b b) (* 4.0 c)))
(get-qe (exists ((x Real)) (= (+ (* x x) (* b x) c) 0)))
