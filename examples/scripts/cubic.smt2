; For which p and q does t³ + p t + q have a root with -1 < t ≤ 1?
(declare-const p Real)
(declare-const q Real)
(get-qe (exists ((t Real)) (and (< (- 1) t) (<= t 1) (= (+ (* t t t) (* p t) q) 0))))
