; A tight inequality between square roots, and the same with a constant that is slightly too small.
(set-option :engine auto)
(declare-const a Real)(declare-const b Real)(declare-const c Real)
(assert (and (>= a 0) (>= b 0) (>= c 0) (= (+ (* a a) (* b b) (* c c)) 3)))
(define-fun total () Real (+ (^ (+ a (* 3 b)) 0.5) (^ (+ b (* 3 c)) 0.5) (^ (+ c (* 3 a)) 0.5)))
(set-info :status unsat)
(check-sat-assuming ((> total 6)))
(set-info :status sat)
(check-sat-assuming ((> total 5.99999)))
