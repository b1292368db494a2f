(** A step of the solver keeps the solutions, and a clash has none. So what the solver rejects has no solution. *)

Require Import Statements Subtyping Steps Lia.

Lemma holds_always s m n : (forall k, sub_field (side_meaning s k m) (side_meaning s k n)) -> holds s (Sub m n).
Proof. now exists 0. Qed.

Lemma holds_somewhere s m n : holds s (Sub m n) -> exists k, sub_field (side_meaning s k m) (side_meaning s k n).
Proof. intros (k & H). eauto. Qed.

Lemma holds_types s a b : sub (meaning s a) (meaning s b) -> holds s (Sub (Ty a) (Ty b)).
Proof. intro. apply holds_always. intro. now apply pair_sub. Qed.

Lemma holds_trans s m n o : holds s (Sub m n) -> holds s (Sub n o) -> holds s (Sub m o).
Proof. intros (i & H) (j & K). exists (i + j). intros k ?. eapply field_trans; [apply H|apply K]; lia. Qed.

Lemma decompose_holds s m n : holds s (Sub m n) -> Forall (holds s) (decompose m n).
Proof.
  intros (k & _ & H)%holds_somewhere.
  destruct m as [[]|[]| |], n as [[]|[]| |]; cbn [decompose]; repeat apply Forall_cons; try apply Forall_nil.
  1, 2: apply sub_unfold in H; apply holds_types, H.
  - apply sub_unfold in H. intros l _. apply H.
  - apply holds_types, H.
Qed.

Lemma at_meaning s E x l k : (forall r, at_label E x l <> Rest r) -> side_meaning s k (at_label E x l) = row_meaning s x l.
Proof.
  induction x; cbn [at_label]; auto.
  - destruct in_dec; auto. intro H. now destruct (H r).
  - simpl. unfold set. destruct (l =? l0); auto.
Qed.

Lemma rest_meaning s x k : side_meaning s k (rest x) = row_meaning s (tail x) k.
Proof. now induction x. Qed.

Lemma tail_meaning s E x l : ~ In l (named E x) -> row_meaning s (tail x) l = row_meaning s x l.
Proof. induction x; auto. simpl. unfold set. destruct (Nat.eqb_spec l l0) as [->|]; tauto. Qed.

Lemma tails_hold s behind x y : holds s (Rows behind (tail x) (tail y)) -> holds s (Sub (rest x) (rest y)).
Proof.
  intro H. exists (S (list_max behind)). intros k L. rewrite !rest_meaning. apply H. intro I.
  pose proof (proj1 (list_max_le behind _) (le_n _)) as M. rewrite Forall_forall in M. apply M in I. lia.
Qed.

(** The paper's step: two rows that are lined up are related if and only if their fields are, and their tails are. *)
Lemma split_holds s E behind x y labels :
  (forall l, In l labels <-> In l (named E x ++ named E y) /\ ~ In l behind) -> lined_up E x labels -> lined_up E y labels ->
  holds s (Rows behind x y) <->
  Forall (fun l => holds s (Sub (at_label E x l) (at_label E y l))) labels /\
  holds s (Rows (labels ++ behind) (tail x) (tail y)).
Proof.
  intros L X Y. rewrite Forall_forall.
  assert (F : forall l, In l labels -> holds s (Sub (at_label E x l) (at_label E y l)) <->
                                       sub_field (row_meaning s x l) (row_meaning s y l)).
  { intros l I. destruct (at_lined_up _ _ _ _ X I), (at_lined_up _ _ _ _ Y I).
    split; [intros (k & K)%holds_somewhere; now rewrite !at_meaning in K|].
    intro. apply holds_always. intro. now rewrite !at_meaning. }
  assert (T : forall l, ~ In l (labels ++ behind) ->
              row_meaning s (tail x) l = row_meaning s x l /\ row_meaning s (tail y) l = row_meaning s y l).
  { intro l. rewrite in_app_iff, L, in_app_iff. split; apply tail_meaning with E; tauto. }
  split.
  - intro H. split; intros l I; [apply F, H, L; auto|]. destruct (T l I) as (-> & ->).
    apply H. rewrite in_app_iff in I. tauto.
  - intros (A & B) l N. destruct (in_dec Nat.eq_dec l labels); [apply F; auto|].
    assert (I : ~ In l (labels ++ behind)) by (rewrite in_app_iff; tauto). destruct (T l I) as (<- & <-). auto.
Qed.

Lemma steps_keep s now next : steps now next -> satisfies s now <-> satisfies s next.
Proof.
  unfold satisfies. destruct 1; cbn [recorded tails waiting]; repeat (rewrite Forall_app || rewrite Forall_cons_iff); cbn [fst snd].
  - intuition. exact (proj1 (Forall_forall _ _) H1 _ H).
  - split; [|tauto]. intros (K & ? & C & ?). repeat split; auto using decompose_holds.
    rewrite Forall_forall in K. apply Forall_forall. intros g (o & [(I%K & ->)|(I%K & ->)])%in_replay; eauto using holds_trans.
  - rewrite Forall_map, (split_holds s E behind x y labels) by assumption.
    pose proof (tails_hold s (labels ++ behind) x y). tauto.
  - enough (Forall (holds s) T <-> Forall (holds s) (filter (is_bound_of new) T) /\
                                   Forall (holds s) (filter (fun g => negb (is_bound_of new g)) T)) by tauto.
    rewrite !Forall_forall. setoid_rewrite (in_filters (is_bound_of new) T). firstorder.
Qed.

Lemma step_keeps : step_keeps_solutions.
Proof. intros s now next H. apply steps_keep. generalize (step_cases now). now rewrite H. Qed.

Lemma clash_fails : clash_has_no_solution.
Proof.
  intros s m n C (k & F & H%sub_unfold)%holds_somewhere.
  destruct m as [[| | | | |[]]|[|[]]| |], n as [[| | | | |[]]|[|[]]| |]; try discriminate C; simpl in *; intuition discriminate.
Qed.

Lemma reject_unsatisfiable s fuel : forall now, solve fuel now = Reject -> ~ satisfies s now.
Proof.
  induction fuel as [|fuel IH]; [discriminate|]. intro now. cbn [solve]. pose proof (step_cases now) as C.
  destruct (step now) as [next|]; [rewrite (steps_keep s _ _ C); auto|].
  intros -> (_ & _ & W). destruct C as (m & n & I & C). rewrite Forall_forall in W. exact (clash_fails _ _ _ C (W _ I)).
Qed.

Lemma reject_unsolvable s fuel cs : solve fuel (start cs) = Reject -> ~ solves s cs.
Proof.
  intros R H. apply (reject_unsatisfiable s _ _ R). repeat split; try constructor.
  apply Forall_map. revert H. apply Forall_impl. intro. apply holds_types.
Qed.
