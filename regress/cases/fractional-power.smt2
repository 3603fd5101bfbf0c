; Powers and square roots give unknown or a wrong model.
; Non-standard operator ^.
; Expected: sat (u=3, v=sqrt 2), or a clear refusal of the exponent
(set-logic ALL)
(declare-fun u () Real)
(declare-fun v () Real)
(set-info :expect-error "the exponent must be a constant integer")
(assert (= (^ (+ (^ u 2) (* 3 v v) 1) 0.5) 4))
