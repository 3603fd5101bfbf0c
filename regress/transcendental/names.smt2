; A user's names hide the built-in ones.
(declare-const pi Real)
(define-fun sin ((t Real)) Real (* 2 t))
(set-info :status sat)
(check-sat-assuming ((= (sin pi) 14)))
(set-info :status unsat)
(check-sat-assuming ((> (cos pi) 1)))
; An axiom that defines a function, and a function outside its domain.
(declare-fun wave (Real) Real)
(assert (forall ((t Real)) (= (wave t) (* 3 (cos t)))))
(set-info :status unsat)
(check-sat-assuming ((> (wave real.pi) (- 3))))
(set-info :status unsat)
(check-sat-assuming ((= pi (- 1)) (distinct (log pi) (log (- 1)))))
