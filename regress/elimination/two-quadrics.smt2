; A small elimination: three parameters, two bound variables, three atoms.
(set-option :engine auto)
(declare-const a Real)
(declare-const b Real)
(declare-const c Real)
(set-info :expect-equivalent (or (< c 0.0) (> (+ (* a a a c) (* 2.0 a b c c)) (* 4.0 b b)) (< (+ (* 2.0 a b c c) (* 4.0 b b)) (* a a a c)) (and (< a 0.0) (> (+ (* c c c) (* 4.0 a)) 0.0) (< (* b c) (* a a)) (> (+ (* a a) (* b c)) 0.0))))
(get-qe (exists ((x Real) (y Real)) (and (< (+ c (* (- (* c c) (* x a)) x)) 0) (= (+ (* x x) (* c a y) (* b b y y)) 0) (distinct (+ (* c c) (* x y)) 0))))
