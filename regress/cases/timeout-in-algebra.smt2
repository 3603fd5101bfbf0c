; Time limit ignored while the solver is inside polynomial or big-number arithmetic.
; Four quintics with the planted solution p=7 q=-5 r=11 s=-3.
; Expected: sat, or unknown after about 1 s; the script then goes on
(set-option :timeout 1000)
(set-logic QF_NRA)
(set-info :status sat)
(declare-fun p () Real)
(declare-fun q () Real)
(declare-fun r () Real)
(declare-fun s () Real)
(assert (= (+ (* 1 p p p p p) (* 3 q q r s) (* (- 2) p r r r) (* 5 q s)) (- 4227)))
(assert (= (+ (* 1 q q q q q) (* (- 4) p p r s) (* 7 r s s s) (* 1 p r)) 1341))
(assert (= (+ (* 1 r r r r r) (* 2 p q q s) (* (- 3) p p p s) (* 9 q r)) 162593))
(assert (= (+ (* 1 s s s s s) (* 6 p q r r) (* (- 1) q q q p) (* 2 p s)) (- 24820)))
(set-info :expect unknown)
(check-sat)
(get-info :reason-unknown)
(set-info :expect "alive")
(echo "alive")
