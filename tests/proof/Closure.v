(** When the solver accepts, its bounds are closed at every label, although it has expanded each row variable by only
    some. So they have a solution. *)

Require Import Statements Steps Model.

(** A pair has been recorded, or is waiting. *)
Definition has (now : state) (m n : side) := In (m, n) (recorded now) \/ In (Sub m n) (waiting now).

(** Two rows are taken care of at the label [l]: their fields there have been related, or else that is left to some pair
    of rows, or of tails, that have the same fields there. *)
Definition covered (now : state) (x y : row) (l : label) :=
  (exists m n, has now m n /\ forall D, incl (expanded now) D -> at_label D x l = m /\ at_label D y l = n) \/
  (exists behind x' y', (In (Rows behind x' y') (tails now) \/ In (Rows behind x' y') (waiting now)) /\ ~ In l behind /\
     forall D, at_label D x' l = at_label D x l /\ at_label D y' l = at_label D y l).

Definition promised (now : state) (g : goal) :=
  match g with Sub m n => has now m n | Rows _ x y => forall l, covered now x y l end.

(** Two tails that have been related are still tails: neither has been expanded since. *)
Definition current (now : state) (behind : list label) (x y : row) :=
  has now (rest x) (rest y) /\
  forall l, ~ In l behind -> at_label (expanded now) x l = rest x /\ at_label (expanded now) y l = rest y.

Record invariant (now : state) : Prop := {
  decomposed : forall m n, In (m, n) (recorded now) -> clash m n = false /\ Forall (promised now) (decompose m n);
  replayed : forall m n o, In (m, n) (recorded now) -> In (n, o) (recorded now) -> has now m o;
  fresh : forall behind x y, In (Rows behind x y) (tails now) -> current now behind x y
}.

Ltac members := unfold has; cbn [recorded tails waiting]; repeat (rewrite in_app_iff || cbn [In]).

Lemma has_kept now next m n : steps now next -> has now m n -> has next m n.
Proof.
  destruct 1; members; intros [|[K|]]; try discriminate K; try (injection K as <- <-); auto.
Qed.

Lemma covered_kept now next x y l : steps now next -> covered now x y l -> covered next x y l.
Proof.
  intros S [(m & n & H & K)|(behind & x' & y' & I & N & K)].
  - left. exists m, n. split; [eauto using has_kept|]. intros D J. apply K.
    destruct S; auto. now apply incl_app_inv in J.
  - assert (still : In (Rows behind x' y') (tails next) \/ In (Rows behind x' y') (waiting next) -> covered next x y l)
      by (right; exists behind, x', y'; auto).
    destruct S; cbn [tails waiting In] in I.
    1, 2: apply still; members; intuition discriminate.
    2: apply still; members; rewrite (in_filters (is_bound_of new)) in I; tauto.
    destruct I as [|[[= -> -> ->]|]]; [apply still; members; auto| |apply still; members; auto].
    clear still. destruct (in_dec Nat.eq_dec l labels) as [I|I].
    + left. exists (at_label E x' l), (at_label E y' l). split.
      * members. right; left. now apply (in_map (fun l => Sub (at_label E x' l) (at_label E y' l))).
      * intros D J. destruct (K D) as (<- & <-). split; eapply at_lined_up; eauto.
    + right. exists (labels ++ behind), (tail x'), (tail y'). members. split; [auto|]. split; [tauto|].
      rewrite H, in_app_iff in I. intro D. rewrite !(at_tail E) by tauto. apply K.
Qed.

Lemma promised_kept now next g : steps now next -> promised now g -> promised next g.
Proof. destruct g; simpl; eauto using has_kept, covered_kept. Qed.

Lemma new_promised now m n : incl (decompose m n) (waiting now) -> Forall (promised now) (decompose m n).
Proof.
  intro I. apply Forall_forall. intros [|behind x y] G; [right; auto|].
  assert (behind = []) as -> by (destruct m as [[]|[]| |], n as [[]|[]| |]; simpl in G; intuition congruence).
  intro l. right. exists [], x, y. auto 6.
Qed.

Lemma invariant_kept now next : steps now next -> invariant now -> invariant next.
Proof.
  intros S [D T F].
  assert (D' : forall m n, In (m, n) (recorded now) -> clash m n = false /\ Forall (promised next) (decompose m n)).
  { intros m n (? & P)%D. split; auto. revert P. apply Forall_impl. eauto using promised_kept. }
  assert (T' : forall m n o, In (m, n) (recorded now) -> In (n, o) (recorded now) -> has next m o) by eauto using has_kept.
  assert (F' : expanded next = expanded now -> forall behind x y, In (Rows behind x y) (tails now) -> current next behind x y).
  { intros E behind x y (? & ?)%F. unfold current. rewrite E. eauto using has_kept. }
  pose proof (fun m n => has_kept _ _ m n S) as kept.
  destruct S; split; cbn [expanded recorded tails] in *; auto.
  - intros a b [[= <- <-]|]; auto. split; auto. apply new_promised, incl_appl, incl_refl.
  - intros a b c [[= <- <-]|A] [B|B]; eauto; try injection B as <- <-; members; rewrite in_replay; eauto 8.
  - intros b x' y' [[= <- <- <-]|]; auto. unfold current. rewrite !rest_tail. split; [members; auto|].
    intro l. rewrite in_app_iff, H, in_app_iff. cbn [expanded]. intro. rewrite !(at_tail E), !at_unnamed; tauto.
  - intros b x' y' ((? & K)%F & U)%filter_In. split; [auto|]. cbn [is_bound_of expanded] in *.
    destruct (named new x' ++ named new y') eqn:N; [|discriminate]. apply app_eq_nil in N as (? & ?).
    intro l. rewrite !at_untouched; auto.
Qed.

Lemma invariant_closed now : invariant now -> waiting now = [] -> closed (expanded now) (recorded now).
Proof.
  intros [D T F] W.
  assert (R : forall m n, has now m n -> In (m, n) (recorded now)) by (unfold has; rewrite W; simpl; tauto).
  split; [|eauto]. intros m n k c d (_ & P)%D C K. rewrite Forall_forall in P.
  destruct k, m as [[]|[]| |]; try contradiction C; destruct n as [[]|[]| |]; try contradiction K;
    destruct C as [<-|[]], K as [<-|[]]; apply R.
  1-3: apply (P (Sub _ _)); simpl; auto.
  destruct (P _ (or_introl eq_refl) l) as [(m & n & H & K)|(behind & x' & y' & I & N & K)].
  - now destruct (K _ (incl_refl _)) as (-> & ->).
  - rewrite W in I. destruct I as [(H & J)%F|[]], (K (expanded now)) as (<- & <-). now destruct (J l N) as (-> & ->).
Qed.

Lemma accept_closed fuel : forall now, solve fuel now = Accept -> invariant now ->
  exists last, invariant last /\ waiting last = [] /\ forall m n, has now m n -> has last m n.
Proof.
  induction fuel as [|fuel IH]; [discriminate|]. intro now. cbn [solve]. pose proof (step_cases now) as C.
  destruct (step now) as [next|]; [|intros ->; eauto].
  intros A V. destruct (IH _ A (invariant_kept _ _ C V)) as (last & ? & ? & ?). eauto 6 using has_kept.
Qed.

Lemma accept_solvable : accepted_has_a_solution.
Proof.
  intros fuel cs (last & V & W & H)%accept_closed; [|split; simpl; tauto].
  exists (solution (expanded last) (recorded last)). apply solution_solves.
  - now apply invariant_closed.
  - now apply decomposed.
  - intros a b I. destruct (H (Ty a) (Ty b)) as [|K]; [|auto|now rewrite W in K].
    right. now apply (in_map (fun c => Sub (Ty (fst c)) (Ty (snd c)))) in I.
Qed.
