; The largest fourth moment of twelve numbers with mean 0.
(set-option :engine auto)
(set-info :status unsat)
(declare-const x0 Real)(declare-const x1 Real)(declare-const x2 Real)(declare-const x3 Real)(declare-const x4 Real)(declare-const x5 Real)(declare-const x6 Real)(declare-const x7 Real)(declare-const x8 Real)(declare-const x9 Real)(declare-const x10 Real)(declare-const x11 Real)
(assert (= 0 (+ (^ x0 1) (^ x1 1) (^ x2 1) (^ x3 1) (^ x4 1) (^ x5 1) (^ x6 1) (^ x7 1) (^ x8 1) (^ x9 1) (^ x10 1) (^ x11 1))))
(assert (= 1 (+ (^ x0 2) (^ x1 2) (^ x2 2) (^ x3 2) (^ x4 2) (^ x5 2) (^ x6 2) (^ x7 2) (^ x8 2) (^ x9 2) (^ x10 2) (^ x11 2))))
(assert (> (+ (^ x0 4) (^ x1 4) (^ x2 4) (^ x3 4) (^ x4 4) (^ x5 4) (^ x6 4) (^ x7 4) (^ x8 4) (^ x9 4) (^ x10 4) (^ x11 4)) (/ 111 132)))
(check-sat)
