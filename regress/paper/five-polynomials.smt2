; The running example of Nalbach and Ábrahám, "A Variant of Non-uniform Cylindrical Algebraic
; Decomposition for Real Quantifier Elimination" (SC² 2025).
(declare-const x1 Real)
(declare-const x2 Real)
(define-fun phi ((x1 Real) (x2 Real)) Bool
  (and (<= (- (* (- 0.006) (- x1 2) (+ x1 2) (- x1 3) (+ x1 3) (- x1 4) (+ x1 4)) x2) 0)
       (> (- (+ (^ (+ x1 2.5) 2) (^ (- x2 1.5) 2)) 0.25) 0)
       (>= (- (+ (^ (- x1 2.5) 2) (^ (- x2 1.5) 2)) 0.25) 0)
       (<= (- x2 2.5) 0)
       (<= x1 0)))
(set-info :status sat)
(check-sat-assuming ((phi x1 x2)))
(set-info :status unsat)
(check-sat-assuming ((phi x1 x2) (= x1 (- 2.5)) (<= 1 x2 2)))
(set-info :status unsat)
(check-sat-assuming ((exists ((a Real)) (forall ((b Real)) (phi a b)))))
; The line x2 = 2.5 bounds the set from above, and is clear of both discs.
(set-info :expect-equivalent
  (and (<= x1 0) (<= (* (- 0.006) (- (* x1 x1) 4) (- (* x1 x1) 9) (- (* x1 x1) 16)) 2.5)))
(get-qe (exists ((b Real)) (phi x1 b)))
