; The set ends at one root of an irreducible polynomial, but not at the other.
(declare-const a Real)
(define-const problem Bool
  (exists ((x Real)) (and (= (* x x) 2) (> x 0) (< x a))))
(define-const known Bool
  (and (> a 0) (> (* a a) 2)))
(set-option :qe-form plain)
(set-info :expect-equivalent known)
(get-qe problem)
(set-option :qe-form roots)
(set-info :expect-equivalent known)
(get-qe problem)
(set-option :qe-form cells)
(set-info :expect-equivalent known)
(get-qe problem)
