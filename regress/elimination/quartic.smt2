; The positive quartic.
(declare-const p Real)
(declare-const q Real)
(declare-const r Real)
(define-const problem Bool
  (forall ((x Real)) (>= (+ (^ x 4) (* p x x) (* q x) r) 0)))
(define-const known Bool
  (and (>= (+ (* 256 r r r) (* (- 128) p p r r) (* 144 p q q r) (* 16 (^ p 4) r) (* (- 27) (^ q 4)) (* (- 4) p p p q q)) 0)
       (or (and (>= p 0) (>= r 0)) (and (< p 0) (>= (* 4 r) (* p p))))))
(set-option :qe-form plain)
(set-info :expect-equivalent known)
(get-qe problem)
(set-option :qe-form roots)
(set-info :expect-equivalent known)
(get-qe problem)
(set-option :qe-form cells)
(set-info :expect-equivalent known)
(get-qe problem)
