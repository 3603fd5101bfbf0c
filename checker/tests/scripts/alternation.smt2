; open : a name is bound twice, and once as a truth
(declare-const x Real)
(declare-const y Real)
(define-fun above ((a Real)) Bool (exists ((x Real)) (> (* x y) a)))
(get-qe (forall ((x Real) (p Bool)) (or (above x) (and p (> x 0)))))
