; The running example of the NuCAD paper.
(declare-const x1 Real)
(declare-const x2 Real)
(assert (>= x2 (* (- 0.006) (- x1 2) (+ x1 2) (- x1 3) (+ x1 3) (- x1 4) (+ x1 4))))
(assert (> (+ (^ (+ x1 2.5) 2) (^ (- x2 1.5) 2)) 0.25))
(assert (>= (+ (^ (- x1 2.5) 2) (^ (- x2 1.5) 2)) 0.25))
(assert (<= x2 2.5))
(assert (<= x1 0))
(check-sat)
