; Whitney's umbrella: the handle is in the variety, but not in the image.
(declare-const x Real)
(declare-const y Real)
(declare-const z Real)
(define-const problem Bool
  (exists ((u Real) (v Real)) (and (= x (* u v)) (= y v) (= z (* u u)))))
(define-const known Bool
  (and (= (* x x) (* y y z)) (>= z 0)))
(set-option :qe-form plain)
(set-info :expect-equivalent known)
(get-qe problem)
(set-option :qe-form roots)
(set-info :expect-equivalent known)
(get-qe problem)
(set-option :qe-form cells)
(set-info :expect-equivalent known)
(get-qe problem)
