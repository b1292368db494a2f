(** A closed set of constraints with no clash has a solution.

    Each side is read as the tree of all that lies below it and above it. That reading is monotone, and for a
    constructor it is the constructor of its children's readings. *)

Require Import Statements Subtyping Lia.

Section Model.
Variables (labels : list label) (cs : list constraint).
Hypothesis is_closed : closed labels cs.
Hypothesis no_clash : forall c, In c cs -> clash c = false.

(** [le true m n] is [m ≤ n], and [le false] its converse. *)
Definition le (forwards : bool) m n := m = n \/ In (if forwards then (m, n) else (n, m)) cs.

Definition beyond (forwards : bool) (ns : list side) : list side :=
  ns ++ flat_map (fun c : constraint => let (m, n) := if forwards then c else (snd c, fst c) in
                                        if in_dec side_eq n ns then [m] else []) cs.

Lemma in_beyond d m ns : In m (beyond d ns) <-> exists n, In n ns /\ le d m n.
Proof.
  unfold beyond, le. rewrite in_app_iff, in_flat_map. split.
  - intros [|([x y] & ? & K)]; [eauto|].
    destruct d; simpl in K; destruct in_dec; simpl in K; intuition subst; eauto.
  - intros (n & ? & [->|K]); [auto|]. right. eexists. split; [exact K|].
    destruct d; simpl; destruct in_dec; simpl; tauto.
Qed.

Lemma le_trans d m n o : le d m n -> le d n o -> le d m o.
Proof. destruct is_closed as (_ & T). intros [->|] [<-|]; unfold le; auto. destruct d; eauto. Qed.

Lemma in_around d m n : In m (beyond d [n]) <-> le d m n.
Proof. rewrite in_beyond. simpl. split; [now intros (? & [<-|[]] & ?)|eauto]. Qed.

Definition inside d k ns := beyond d (flat_map (child k) ns).

Lemma inside_mono d k ms ns : incl ms ns -> incl (inside d k ms) (inside d k ns).
Proof.
  intros H m (c & (n & ? & ?)%in_flat_map & ?)%in_beyond. apply in_beyond. exists c. rewrite in_flat_map. eauto.
Qed.

Definition has (h : nat) (ns : list side) := existsb (fun n => head n =? h) ns.
Definition absent (ns : list side) := if in_dec side_eq Absent ns then true else false.

CoFixpoint tree (lower upper : list side) : type :=
  match has 1 lower, has 2 lower, has 3 lower with
  | false, false, false => Bot
  | true, false, false => TInt
  | false, true, false => Fun (tree (inside true Argument upper) (inside false Argument lower))
                              (tree (inside true Result lower) (inside false Result upper))
  | false, false, true =>
    Rcd (fun l => if in_dec Nat.eq_dec l labels
                  then if absent (inside true (Label l) lower) then Abs
                       else Pre (tree (inside true (Label l) lower) (inside false (Label l) upper))
                  else Abs)
  | _, _, _ => Top
  end.

Definition slot lower upper := if absent lower then Abs else Pre (tree lower upper).

Lemma tree_unfold lower upper : tree lower upper =
  match has 1 lower, has 2 lower, has 3 lower with
  | false, false, false => Bot
  | true, false, false => TInt
  | false, true, false => Fun (tree (inside true Argument upper) (inside false Argument lower))
                              (tree (inside true Result lower) (inside false Result upper))
  | false, false, true =>
    Rcd (fun l => if in_dec Nat.eq_dec l labels then slot (inside true (Label l) lower) (inside false (Label l) upper) else Abs)
  | _, _, _ => Top
  end.
Proof.
  assert (E : forall a, a = match a with Top => Top | Bot => Bot | TInt => TInt | Fun a b => Fun a b | Rcd r => Rcd r end)
    by now intros [].
  rewrite (E (tree lower upper)). simpl. now destruct (has 1 lower), (has 2 lower), (has 3 lower).
Qed.

Lemma has_iff h ns : has h ns = true <-> exists n, In n ns /\ head n = h.
Proof. unfold has. rewrite existsb_exists. now setoid_rewrite Nat.eqb_eq. Qed.

Lemma tree_mono l1 u1 l2 u2 : incl l1 l2 -> incl u2 u1 -> sub (tree l1 u1) (tree l2 u2).
Proof.
  intros. apply (sub_coind (fun a b => exists l1 u1 l2 u2, a = tree l1 u1 /\ b = tree l2 u2 /\ incl l1 l2 /\ incl u2 u1)); [|eauto 8].
  clear. intros ? ? (l1 & u1 & l2 & u2 & -> & -> & L & U). rewrite (tree_unfold l1), (tree_unfold l2).
  assert (M : forall h, has h l1 = true -> has h l2 = true) by (intros h (n & ? & ?)%has_iff; apply has_iff; eauto).
  generalize (M 1) (M 2) (M 3).
  destruct (has 1 l1), (has 2 l1), (has 3 l1), (has 1 l2), (has 2 l2), (has 3 l2); simpl; auto;
    intros A B C; try (discriminate (A eq_refl) || discriminate (B eq_refl) || discriminate (C eq_refl)).
  - split; do 4 eexists; repeat split; now apply inside_mono.
  - intro l. destruct in_dec; simpl; auto. unfold slot, absent.
    destruct (in_dec side_eq Absent (inside true (Label l) l1)) as [I|], in_dec as [|N]; simpl; auto.
    + apply N. revert I. now apply inside_mono.
    + do 4 eexists; repeat split; now apply inside_mono.
Qed.

Lemma slot_mono l1 u1 l2 u2 : incl l1 l2 -> incl u2 u1 -> sub_field (slot l1 u1) (slot l2 u2).
Proof.
  intros. apply field_iff. unfold slot, absent. destruct in_dec, in_dec; simpl; auto using tree_mono.
Qed.

Definition reading (n : side) := slot (beyond true [n]) (beyond false [n]).
Definition type_reading (a : syntax) := tree (beyond true [Ty a]) (beyond false [Ty a]).

Lemma reading_mono m n : In (m, n) cs -> sub_field (reading m) (reading n).
Proof.
  intro. apply slot_mono; intros o ?%in_around; apply in_around; eapply le_trans; eauto; now right.
Qed.

Lemma reading_type a : reading (Ty a) = Pre (type_reading a).
Proof.
  unfold reading, slot, absent. destruct in_dec as [[[=]|K%no_clash]%in_around|]; [discriminate|auto].
Qed.

Lemma reading_absent : reading Absent = Abs.
Proof. unfold reading, slot, absent. destruct in_dec as [|[]]; auto. apply in_around. now left. Qed.

Lemma has_own h n : h <> 0 -> head n <> 0 -> has h (beyond true [n]) = (head n =? h).
Proof.
  intros. apply eq_true_iff_eq. rewrite has_iff, Nat.eqb_eq. split.
  - intros (m & [->|K%no_clash]%in_around & <-); auto.
    destruct m as [[]| |], n as [[]| |]; simpl in *; congruence.
  - exists n. split; auto. apply in_around. now left.
Qed.

Definition turned (k : key) (d : bool) := match k with Argument => negb d | _ => d end.

Lemma inside_own d k n c : In k (keys labels) -> child k n = [c] ->
  incl (inside (turned k d) k (beyond d [n])) (beyond (turned k d) [c]) /\
  incl (beyond (turned k d) [c]) (inside (turned k d) k (beyond d [n])).
Proof.
  intros K C. split; intro m; unfold inside; rewrite in_around, in_beyond.
  - intros (e & (o & O%in_around & E)%in_flat_map & ?). eapply le_trans; [eassumption|]. destruct O as [->|O].
    + rewrite C in E. destruct E as [<-|[]]. now left.
    + right. apply (proj1 is_closed _ O), in_flat_map. exists k. split; auto.
      assert (In c (child k n)) by (rewrite C; now left).
      destruct k, d; now apply in_prod.
  - exists c. split; auto. apply in_flat_map. exists n. rewrite C, in_around. split; now left.
Qed.

Definition solution : assignment :=
  fun p => (type_reading (SVar p), fun l => if in_dec Nat.eq_dec l labels then reading (At p l) else Abs).

Definition same (a b : type) := sub a b /\ sub b a.
Definition same_field (f g : field) := sub_field f g /\ sub_field g f.

Lemma record_reading a row :
  head (Ty a) = 3 ->
  (forall l, In l labels -> exists c, child (Label l) (Ty a) = [c] /\ same_field (row l) (reading c)) ->
  (forall l, ~ In l labels -> row l = Abs) ->
  same (Rcd row) (type_reading a).
Proof.
  intros H K N. unfold type_reading. rewrite tree_unfold, !has_own, H by lia. cbn [Nat.eqb].
  split; constructor; intro l; (destruct in_dec as [I|]; [|now rewrite N]); destruct (K l I) as (c & C & A & B);
    assert (Q : In (Label l) (keys labels)) by (right; right; now apply in_map);
    destruct (inside_own true _ _ _ Q C), (inside_own false _ _ _ Q C).
  - eapply field_trans; [exact A|]. now apply slot_mono.
  - eapply field_trans; [|exact B]. now apply slot_mono.
Qed.

Lemma at_reading p l : In l labels -> same_field (snd (solution p) l) (reading (At p l)).
Proof. simpl. destruct in_dec; [split; auto|tauto]. Qed.

Lemma at_outside p l : ~ In l labels -> snd (solution p) l = Abs.
Proof. simpl. now destruct in_dec. Qed.

Lemma meaning_reading a : incl (labels_of a) labels -> same (meaning solution a) (type_reading a).
Proof.
  induction a; cbn [meaning labels_of]; intro L.
  - split; auto.
  - unfold type_reading. rewrite tree_unfold, !has_own by (simpl; lia). split; auto.
  - apply incl_app_inv in L as (L1%IHa1 & L2%IHa2). destruct L1, L2.
    unfold type_reading. rewrite tree_unfold, !has_own by (simpl; lia). cbn [head Nat.eqb].
    pose proof (fun d => inside_own d Argument (Ty (SFun a1 a2)) _ (or_introl eq_refl) eq_refl) as A.
    pose proof (fun d => inside_own d Result (Ty (SFun a1 a2)) _ (or_intror (or_introl eq_refl)) eq_refl) as B.
    destruct (A true), (A false), (B true), (B false).
    split; constructor; [eapply sub_trans; [|eassumption]|eapply sub_trans; [eassumption|]
                        |eapply sub_trans; [eassumption|]|eapply sub_trans; [|eassumption]]; now apply tree_mono.
  - apply record_reading; auto. exists Absent. rewrite reading_absent. repeat split; auto.
  - apply record_reading; auto using at_outside. intros l ?. exists (At r l). auto using at_reading.
  - apply incl_cons_inv in L as (I & (? & ?)%IHa). apply record_reading; auto; intros k ?.
    + eexists. split; [reflexivity|]. unfold set. destruct (k =? l); auto using at_reading.
      rewrite reading_type. split; now constructor.
    + unfold set. destruct (Nat.eqb_spec k l) as [->|]; [tauto|auto using at_outside].
  - apply record_reading; auto; intros k ?.
    + eexists. split; [reflexivity|]. unfold set. destruct (k =? l); auto using at_reading.
      rewrite reading_absent. split; auto.
    + unfold set. destruct (k =? l); auto using at_outside.
Qed.

Lemma side_reading n : incl (side_labels n) labels -> same_field (side_meaning solution n) (reading n).
Proof.
  destruct n; cbn [side_labels side_meaning].
  - intros (? & ?)%meaning_reading. rewrite reading_type. split; now constructor.
  - rewrite reading_absent. split; auto.
  - intro H. apply at_reading, H. now left.
Qed.

Lemma solution_solves given : incl given cs -> incl (all_labels given) labels -> solves solution given.
Proof.
  intros H L. apply Forall_forall. intros [m n] I.
  assert (K : incl (side_labels m ++ side_labels n) labels) by (intros l ?; apply L, in_flat_map; now exists (m, n)).
  apply incl_app_inv in K as ((M & _)%side_reading & (_ & N)%side_reading).
  eapply field_trans; [exact M|]. eapply field_trans; [|exact N]. auto using reading_mono.
Qed.

End Model.
