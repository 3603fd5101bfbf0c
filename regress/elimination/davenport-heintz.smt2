; The example of Davenport and Heintz.
(declare-const a Real)
(declare-const d Real)
(define-const problem Bool
  (exists ((c Real)) (forall ((b Real) (e Real))
    (=> (or (and (= e a) (= b c)) (and (= e c) (= b d))) (= (* e e) b)))))
(define-const known Bool
  (= d (^ a 4)))
(set-option :qe-form plain)
(set-info :expect-equivalent known)
(get-qe problem)
(set-option :qe-form roots)
(set-info :expect-equivalent known)
(get-qe problem)
(set-option :qe-form cells)
(set-info :expect-equivalent known)
(get-qe problem)
