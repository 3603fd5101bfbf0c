; A point of one of two strips, above a parabola. The log tells each round of the CDCL(T) loop.
(set-option :verbosity 1)
(declare-const width Real)
(declare-const height Real)
(assert (or (< height 0) (< (* height height) 1)))
(assert (> height (+ (* width width) 2)))
(check-sat)
