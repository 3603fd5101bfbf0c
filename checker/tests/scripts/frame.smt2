; choose : three vectors with given lengths and angles
(declare-const l Real)
(assert (= (* 2 l) 3))
(assert (not (exists ((a Real) (b Real) (c Real) (d Real) (e Real) (f Real) (g Real) (h Real) (i Real))
  (and (= (+ (* a a) (* b b) (* c c)) 1) (= (+ (* d d) (* e e) (* f f)) 1) (= (+ (* g g) (* h h) (* i i)) l)
       (= (* 3 (+ (* a d) (* b e) (* c f))) 1) (= (* 4 (+ (* d g) (* e h) (* f i))) 1) (= (+ (* a g) (* b h) (* c i)) 0)))))
(check-sat)
