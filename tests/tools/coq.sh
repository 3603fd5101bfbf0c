#!/usr/bin/env bash
# Has coqc check the files of --proof-format coq. The argument is the nucad binary.
set -euo pipefail
nucad=$(realpath "$1")
scripts=$(realpath "$(dirname "$0")/../../checker/tests/scripts")
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"

fail() {
    echo "$1" >&2
    exit 1
}

# The script is on standard input. An argument is a line of Coq that must be accepted after the theorem.
accepted() {
    cat > script.smt2
    "$nucad" --proof-format coq --proof answer.v script.smt2 > /dev/null
    echo "${1:-}" | cat answer.v - > checked.v
    coqc checked.v > /dev/null || fail "coqc does not accept the proof of: $(cat script.smt2)"
}

# The last theorem is false after this edit of its statement.
refused() {
    sed "/^Theorem answer/,/^Proof\./ $1" answer.v > wrong.v
    if cmp -s answer.v wrong.v; then fail "$1 changes nothing"; fi
    sed '/^Theorem answer/,$ { /^Proof\./ { s/.*/Abort./; q } }' wrong.v > stated.v
    coqc stated.v || fail "$1 leaves no statement"
    if coqc wrong.v 2> /dev/null; then fail "coqc accepts the theorem after $1"; fi
}

reals='(declare-const x Real) (declare-const y Real) (declare-const z Real)'

accepted 'Check (answer : forall x y, x > 0 -> y < 0 -> x * y > 1 -> False).' <<< "$reals
    (assert (> x 0)) (assert (< y 0)) (assert (> (* x y) 1)) (check-sat)"
refused 's/y < 0/y > 0/'

# With Coq's own division, the theorem would also hold where the script is satisfiable.
accepted 'Check (answer : forall d, (forall a b, b <> 0 -> d a b = a / b) ->
    forall x y, x > 0 -> y = 0 -> d x y = 1 -> d x 0 = 2 -> False).' <<< "$reals
    (assert (> x 0)) (assert (= y 0)) (assert (= (/ x y) 1)) (assert (= (/ x 0) 2)) (check-sat)"
refused 's/div x 0 = 2/div y 0 = 2/'

accepted 'Check (answer : exists x y, x * y = 6 /\ x + y = 5).' <<< "$reals
    (assert (= (* x y) 6)) (assert (= (+ x y) 5)) (check-sat)"
refused 's/= 5/= 1/'

accepted 'Check (answer : forall x y, Rabs (x - y) > Rmax x y - Rmin x y -> False).' <<< "$reals
    (assert (> (abs (- x y)) (- (max x y) (min x y)))) (check-sat)"

for name in bounds dialogue division-by-zero fractions ideal piecewise squares; do
    accepted < "$scripts/$name.smt2"
done

while read -r script; do
    accepted <<< "$reals (declare-const p Bool) (declare-const q Bool) $script"
done << 'END'
(assert false) (check-sat)
(check-sat)
(assert (xor p q)) (assert (ite p (> x 1) (and q (< x 0)))) (check-sat)
(assert (= p (> x 0))) (assert (xor p q)) (assert (ite q (> x 1) (< x (- 1)))) (assert (or p q true)) (check-sat)
(assert (distinct x y z)) (assert (=> (< x y) (= z x))) (assert (<= x y)) (check-sat)
(assert (< (+ (^ x 4) (^ y 4) 2) (* 4 x y))) (check-sat)
(assert (> (+ (* x x) (* y y)) 0)) (assert (<= (+ (^ x 4) (^ y 4) (^ z 4)) (* x y z (+ y z)))) (check-sat)
(assert (distinct x 0)) (assert (distinct y 0)) (assert (= (* x y) 0)) (check-sat)
(assert (= (+ x y) 3)) (assert (= (* x y) 2)) (assert (distinct (+ (* x x) (* y y)) 5)) (check-sat)
(assert (and (<= 0 x 1) (<= 0 y 1))) (assert (< (* (^ (- 1 x) 5) (^ (- 1 y) 5) x y) 0)) (check-sat)
(assert (and (<= 0 x 1) (<= (- 0.25) y 1))) (assert (>= (+ (* (^ (- 1 x) 5) x (^ y 3)) (* (^ (- 1 y) 3) y y (- x 0.5))) 0.09)) (check-sat)
(assert (< (* x x) 2)) (assert (> (* x x x) 3.5)) (check-sat)
(assert (> (ite p (/ x 3) (ite true (* 0.5 x) y)) x 0)) (check-sat)
(assert (not (forall ((a Real) (r Bool)) (or (and r q) (exists ((b Real)) true) (> a x))))) (check-sat)
(assert (not (forall ((a Real) (r Bool)) (or r (not r) (> a x))))) (check-sat)
(assert (exists ((a Real)) (and (> a x 0) (exists ((b Real) (x Real)) (< (* a (+ (* b b) (* x x))) 0))))) (check-sat)
(assert (forall ((a Real) (r Bool)) (or r (> (* a x) 0)))) (assert (< (* y y) 0)) (check-sat)
(assert (forall ((a Real) (b Real)) (or (distinct (* 2 a) (+ b x)) (not (exists ((c Real)) (= c (* a b))))))) (check-sat)
(assert (> x 0)) (get-qe (> (* x y) 0))
(declare-const fun Real) (declare-const |a b| Real) (declare-const R Real) (declare-const lra Real) (declare-const S Real) (assert (< fun |a b| R lra S (- fun (* R R)))) (check-sat)
END

# Only a covering decides this sentence, and the old file must not be taken for its proof.
"$nucad" --proof-format coq --proof answer.v <<< '(assert (forall ((a Real)) (> (* a a) 0))) (check-sat)' 2>&1 | grep 'no certificate'
test ! -e answer.v
echo "Coq accepts the true theorems and no false one"
