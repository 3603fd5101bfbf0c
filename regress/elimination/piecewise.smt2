; Auxiliary variables do not reach the result.
(declare-const a Real)
(declare-const p Bool)
(set-info :expect-equivalent (ite p (> a 4) (< a (- 4))))
(get-qe (exists ((x Real)) (< (+ (abs x) (abs (- x 1)) (abs (- x 2)) (abs (- x 3))) (ite p a (- a)))))
(set-info :expect-equivalent (<= 1 a 2))
(get-qe (<= (+ (abs a) (abs (- a 1)) (abs (- a 2)) (abs (- a 3))) 4))
(set-info :expect-equivalent (and (> a 0) (> (* a a) 2)))
(get-qe (> a (root-obj (+ (^ x 2) (- 2)) 2)))
