Require Import Reals Lra Classical ClassicalDescription.
Open Scope R_scope.

Definition ite (c : Prop) (a b : R) : R := if excluded_middle_informative c then a else b.

(* Lemmas that do not depend on the problem. The theorem is at the end. *)

Lemma via' (B : Prop) {A C : Prop} : (B <-> C) -> (A <-> B) -> (A <-> C).
Proof. tauto. Qed.
Lemma not' {A B : Prop} : (A <-> B) -> (~ A <-> ~ B).
Proof. tauto. Qed.
Lemma and' {A B C D : Prop} : (A <-> C) -> (B <-> D) -> (A /\ B <-> C /\ D).
Proof. tauto. Qed.
Lemma or' {A B C D : Prop} : (A <-> C) -> (B <-> D) -> (A \/ B <-> C \/ D).
Proof. tauto. Qed.
Lemma implies' {A B C D : Prop} : (A <-> C) -> (B <-> D) -> ((A -> B) <-> (C -> D)).
Proof. tauto. Qed.
Lemma iff' {A B C D : Prop} : (A <-> C) -> (B <-> D) -> ((A <-> B) <-> (C <-> D)).
Proof. tauto. Qed.
Lemma same' {A : Prop} : A <-> A.
Proof. tauto. Qed.
Lemma forward' {A B : Prop} : A -> (A <-> B) -> B.
Proof. tauto. Qed.
Lemma trivial' : True.
Proof. tauto. Qed.
Definition absurd' := NNPP.
Definition either' := classic.

(* A truth is a real number that is positive or not. *)
Lemma truth' (p : Prop) : exists v : R, p <-> v > 0.
Proof. destruct (classic p); [exists 1 | exists 0]; split; intro; tauto || lra. Qed.
Lemma exists_R' {A B : R -> Prop} : (forall v, A v <-> B v) -> ((exists v, A v) <-> exists v, B v).
Proof. firstorder. Qed.
Lemma exists_Prop' {A : Prop -> Prop} {B : R -> Prop} :
  (forall p v, (p <-> v > 0) -> (A p <-> B v)) -> ((exists p, A p) <-> exists v, B v).
Proof.
  intro H; split.
  - intros [p a]. destruct (truth' p) as [v e]. exists v. apply (H p v e), a.
  - intros [v b]. exists (v > 0). apply (H _ v same'), b.
Qed.
Lemma dual' {T : Type} {A : T -> Prop} {C : Prop} : ((exists v, ~ A v) <-> C) -> ((forall v, A v) <-> ~ C).
Proof. intros <-; split; [firstorder | apply not_ex_not_all]. Qed.
Lemma forall_R' {A B : R -> Prop} : (forall v, A v <-> ~ B v) -> ((forall v, A v) <-> ~ exists v, B v).
Proof. intro H. apply dual', exists_R'. intro v. specialize (H v). tauto. Qed.
Lemma forall_Prop' {A : Prop -> Prop} {B : R -> Prop} :
  (forall p v, (p <-> v > 0) -> (A p <-> ~ B v)) -> ((forall p, A p) <-> ~ exists v, B v).
Proof. intro H. apply dual', exists_Prop'. intros p v e. specialize (H p v e). tauto. Qed.
Lemma vacuous' (A : Prop) : (exists _ : R, A) <-> A.
Proof. split; [intros [_ a] | intro a; exists 0]; exact a. Qed.

Lemma name' (a : R) : exists v, v = a.
Proof. exists a; reflexivity. Qed.
Lemma arguments' (div : R -> R -> R) {v a b c d} : v = div c d -> a = c -> b = d -> div a b = v.
Proof. congruence. Qed.
Lemma quotient' {div : R -> R -> R} {v a b} :
  (forall a b, b <> 0 -> div a b = a / b) -> v = div a b -> b = 0 \/ v * b = a.
Proof. intros H ->. destruct (Req_dec b 0); [tauto | right; rewrite H; [field |]; assumption]. Qed.
Lemma congruence' {div : R -> R -> R} {v w a b c d} :
  v = div a b -> w = div c d -> b <> 0 \/ d <> 0 \/ a <> c \/ v = w.
Proof. intros -> ->. destruct (Req_dec b 0), (Req_dec d 0), (Req_dec a c); subst; tauto. Qed.
Lemma choice' {c v a b} : v = ite c a b -> c /\ v = a \/ ~ c /\ v = b.
Proof. unfold ite. destruct (excluded_middle_informative c); tauto. Qed.
Lemma branches' (d : Prop) (x y : R) {c a b v} :
  (d /\ ite d x y = x \/ ~ d /\ ite d x y = y -> ite d x y = v) -> (c <-> d) -> a = x -> b = y -> ite c a b = v.
Proof.
  intros H e -> ->. rewrite <- H by (apply choice'; reflexivity).
  unfold ite. destruct (excluded_middle_informative c), (excluded_middle_informative d); tauto.
Qed.
Lemma abs' {a v} : ite (a < 0) (- a) a = v -> Rabs a = v.
Proof. unfold ite, Rabs. destruct (excluded_middle_informative _), (Rcase_abs a); lra. Qed.
Lemma min' {a b v} : ite (a <= b) a b = v -> Rmin a b = v.
Proof. unfold ite, Rmin. destruct (excluded_middle_informative _), (Rle_dec a b); lra. Qed.
Lemma max' {a b v} : ite (a >= b) a b = v -> Rmax a b = v.
Proof. unfold ite, Rmax. destruct (excluded_middle_informative _), (Rle_dec a b); lra. Qed.
Ltac cases' := intros; repeat match goal with H : _ \/ _ |- _ => destruct H as [[? ?] | [? ?]] end; lra || tauto.

(* The rule of signs. *)
Definition positive_times' := Rmult_lt_0_compat.
Definition nonnegative_times' := Rmult_le_pos.
Definition nonzero_times' := Rmult_integral_contrapositive_currified.
Definition nonnegative' := Rlt_le 0.
Lemma nonzero' a : 0 < a -> a <> 0.
Proof. lra. Qed.
Lemma zero_times' a b : a = 0 -> a * b = 0.
Proof. intros ->; ring. Qed.
Lemma square' a : 0 <= a * a.
Proof. nra. Qed.
Lemma positive_square' a : a <> 0 -> 0 < a * a.
Proof. nra. Qed.
Lemma weight' (w : positive) : 0 < IZR (Zpos w).
Proof. apply IZR_lt; reflexivity. Qed.
Inductive squares' := none' | more' (w : positive) (a : R) (rest : squares').
Fixpoint sum' s := match s with none' => 0 | more' w a rest => IZR (Zpos w) * (a * a) + sum' rest end.
Fixpoint zeros' s := match s with none' => True | more' _ a rest => a = 0 /\ zeros' rest end.
Lemma nonnegative_sum' s : 0 <= sum' s.
Proof. induction s; cbn [sum']; [lra | generalize (weight' w) (square' a); nra]. Qed.
Lemma positive_sum' s : ~ zeros' s -> 0 < sum' s.
Proof.
  induction s; cbn [sum' zeros']; [tauto | intro H]. destruct (Req_dec a 0) as [-> | n].
  - assert (0 < sum' s) by tauto. lra.
  - generalize (weight' w) (positive_square' a n) (nonnegative_sum' s). nra.
Qed.
Ltac vanishes' H := repeat (apply Rmult_integral in H; destruct H as [H | H]); rewrite H; ring.

(* Bernstein's bounds. *)
Definition halves' := Rle_or_lt.
Inductive form' := number' (z : Z) | horner' {a : R} (H : 0 <= a) (f g : form').
Fixpoint value' f := match f with number' z => IZR z | @horner' a _ f g => a * value' f + value' g end.
Fixpoint signs' f := match f with number' z => Z.leb 0 z | horner' _ f g => andb (signs' f) (signs' g) end.
Lemma nonnegative_form' f a : signs' f = true -> value' f = a -> 0 <= a.
Proof.
  intros H <-. induction f; cbn [value' signs'] in *; [apply IZR_le, Z.leb_le, H |].
  apply andb_prop in H. destruct H as [H1 H2]. generalize (IHf1 H1) (IHf2 H2). nra.
Qed.
