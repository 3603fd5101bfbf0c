; The quadratic whose leading coefficient may vanish.
(declare-const a Real)
(declare-const b Real)
(declare-const c Real)
(define-const problem Bool
  (exists ((x Real)) (= (+ (* a x x) (* b x) c) 0)))
(define-const known Bool
  (ite (= a 0) (or (distinct b 0) (= c 0)) (>= (* b b) (* 4 a c))))
(set-option :qe-form plain)
(set-info :expect-equivalent known)
(get-qe problem)
(set-option :qe-form roots)
(set-info :expect-equivalent known)
(get-qe problem)
(set-option :qe-form cells)
(set-info :expect-equivalent known)
(get-qe problem)
