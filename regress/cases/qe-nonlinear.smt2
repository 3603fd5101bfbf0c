; No quantifier elimination for nonlinear formulas.
; When does a line meet the unit circle?
; Expected: a quantifier-free formula equivalent to (<= (* c c) (+ 1 (* m m)))
(set-logic NRA)
(declare-fun m () Real)
(declare-fun c () Real)
(assert (exists ((u Real) (v Real)) (and (= v (+ (* m u) c)) (= (+ (* u u) (* v v)) 1))))
(set-info :expect-equivalent (<= (* c c) (+ 1 (* m m))))
(apply qe)
