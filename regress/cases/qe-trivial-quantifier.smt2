; A trivial quantifier triggers a full decomposition of all parameters.
; Substituting the one equation finishes the job.
; Expected: a quantifier-free formula equivalent to (and (< (+ (* a a u u) (* b b v v)) (* a b c)) (> (+ (* u v c) (* a a a)) (* b b)))
(set-logic NRA)
(declare-fun a () Real)
(declare-fun b () Real)
(declare-fun c () Real)
(declare-fun u () Real)
(declare-fun v () Real)
(assert (exists ((k Real)) (and (= k 2) (< (+ (* a a u u) (* b b v v)) (* a b c)) (> (+ (* u v c) (* a a a)) (* b b)))))
(set-info :expect-equivalent (and (< (+ (* a a u u) (* b b v v)) (* a b c)) (> (+ (* u v c) (* a a a)) (* b b))))
(apply qe)
