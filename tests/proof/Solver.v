(** The solver keeps the solutions, ends with a closed set or a clash, and does end. *)

Require Import Statements Subtyping Generation Model Lia.

Lemma in_replay e c recorded : In e (replay c recorded) <->
  exists d, In d recorded /\ (snd d = fst c /\ e = (fst d, snd c) \/ snd c = fst d /\ e = (fst c, snd d)).
Proof.
  unfold replay. rewrite in_flat_map. split; intros (d & I & H); exists d; (split; [exact I|]);
    rewrite in_app_iff in *; do 2 destruct side_eq; simpl in *; intuition auto.
Qed.

Lemma child_meaning s l n c : In c (child (Label l) n) ->
  exists row, side_meaning s n = Pre (Rcd row) /\ row l = side_meaning s c.
Proof.
  destruct n as [[]| |]; simpl; try tauto; intros [<-|[]]; eexists; (split; [reflexivity|]); auto;
    unfold set; now destruct (l =? l0).
Qed.

Lemma decompose_holds s labels c : holds s c -> solves s (decompose labels c).
Proof.
  intro H. apply Forall_forall. intros [x y] (k & _ & I)%in_flat_map. destruct c as [m n]. unfold holds in *.
  destruct k; apply in_prod_iff in I as (X & Y); cbn [fst snd] in *.
  1, 2: destruct m as [[]| |], n as [[]| |]; simpl in X, Y; try tauto; destruct X as [<-|[]], Y as [<-|[]];
    apply pre_iff, sub_unfold in H; constructor; apply H.
  apply (child_meaning s) in X as (r & M & <-), Y as (q & N & <-). rewrite M, N in H.
  apply pre_iff, sub_unfold in H. apply field_iff, H.
Qed.

Lemma step_keeps : step_keeps_solutions.
Proof.
  intros s labels c recorded rest. rewrite !solves_app, !solves_cons. split; [|tauto].
  intros (R & C & ?). repeat split; auto using decompose_holds.
  apply Forall_forall. intros e (d & D%(proj1 (Forall_forall _ _) R) & K)%in_replay. unfold holds in *.
  destruct K as [(E & ->)|(E & ->)]; simpl; [rewrite E in D|rewrite E in C]; eauto using field_trans.
Qed.

Lemma clash_fails : clash_has_no_solution.
Proof.
  intros s [m n] C H%field_iff. destruct m as [[]| |], n as [[]| |]; try discriminate C; simpl in H; auto;
    apply sub_unfold in H; exact H.
Qed.

Lemma reject_unsolvable s labels fuel : forall recorded waiting,
  solve fuel labels recorded waiting = Reject -> ~ solves s (recorded ++ waiting).
Proof.
  induction fuel as [|fuel IH]; intros recorded [|c rest]; try discriminate. cbn [solve].
  destruct in_dec; [|destruct (clash c) eqn:C].
  - intros N%IH. rewrite solves_app, solves_cons in *. tauto.
  - rewrite solves_app, solves_cons. pose proof (clash_fails s c C). tauto.
  - intros N%IH. now rewrite (step_keeps s labels).
Qed.

(** All that follows from what is recorded is recorded too, or waits. *)
Definition invariant labels (recorded all : list constraint) :=
  (forall c, In c recorded -> clash c = false /\ incl (decompose labels c) all) /\
  (forall m n o, In (m, n) recorded -> In (n, o) recorded -> In (m, o) all).

Lemma invariant_mono labels recorded all more : invariant labels recorded all -> incl all more -> invariant labels recorded more.
Proof. intros (D & T) I. split; [|eauto]. intros c (? & ?)%D. eauto using incl_tran. Qed.

Ltac members := intro; simpl; repeat (rewrite in_app_iff; simpl); intuition (subst; auto).

Lemma accept_closed labels fuel : forall recorded waiting,
  solve fuel labels recorded waiting = Accept -> invariant labels recorded (recorded ++ waiting) ->
  exists cs, incl (recorded ++ waiting) cs /\ invariant labels cs cs.
Proof.
  induction fuel as [|fuel IH]; intros recorded [|c rest]; try discriminate; cbn [solve].
  - rewrite app_nil_r. eauto using incl_refl.
  - destruct in_dec as [|_]; [|destruct (clash c) eqn:C; [discriminate|]]; intros A V.
    + assert (I : incl (recorded ++ c :: rest) (recorded ++ rest)) by members.
      destruct (IH _ _ A) as (cs & ? & ?); eauto using invariant_mono, incl_tran.
    + set (new := decompose labels c) in *.
      assert (I : incl (recorded ++ c :: rest) ((c :: recorded) ++ new ++ replay c recorded ++ rest)) by members.
      destruct (IH _ _ A) as (cs & ? & ?); [|eauto using incl_tran].
      destruct (invariant_mono _ _ _ _ V I) as (D & T). split.
      * intros d [<-|]; [|auto]. split; auto. fold new. members.
      * intros m n o [E|M] [F|N]; [| | |eauto].
        -- left. congruence.
        -- rewrite !in_app_iff, in_replay. right; right; left. exists (n, o). subst c. auto.
        -- rewrite !in_app_iff, in_replay. right; right; left. exists (m, n). subst c. auto.
Qed.

Lemma accept_solvable labels fuel cs :
  solve fuel labels [] cs = Accept -> incl (all_labels cs) labels -> exists s, solves s cs.
Proof.
  intros (all & I & D & T)%accept_closed L; [|split; simpl; tauto].
  exists (solution labels all). apply solution_solves; auto; [split; auto|]; intros; now apply D.
Qed.

(** Termination: every side that arises is a part of a given one, so there are finitely many constraints. *)
Fixpoint parts labels (a : syntax) : list side :=
  Ty a :: flat_map (fun k => child k (Ty a)) (keys labels) ++
  match a with SFun a b => parts labels a ++ parts labels b | SWith _ a _ => parts labels a | _ => [] end.

Definition side_parts labels n := match n with Ty a => parts labels a | _ => [n] end.

Definition whole labels (ns : list side) := forall n k, In n ns -> In k (keys labels) -> incl (child k n) ns.

Lemma parts_unfold labels a : parts labels a =
  Ty a :: flat_map (fun k => child k (Ty a)) (keys labels) ++
  match a with SFun a b => parts labels a ++ parts labels b | SWith _ a _ => parts labels a | _ => [] end.
Proof. now destruct a. Qed.

Lemma own_part labels n : In n (side_parts labels n).
Proof. destruct n as [[]| |]; now left. Qed.

Lemma parts_whole labels a : whole labels (parts labels a).
Proof.
  assert (step : forall a inner, whole labels inner ->
    (forall k b, In (Ty b) (child k (Ty a)) -> In (Ty b) inner) ->
    whole labels (Ty a :: flat_map (fun k => child k (Ty a)) (keys labels) ++ inner)).
  { clear. intros a inner W H n k [<-|[(j & _ & J)%in_flat_map|I]%in_app_or] K c C; right; apply in_or_app.
    - left. apply in_flat_map. eauto.
    - right. destruct n; [eapply W; eauto|destruct k, C..].
    - right. eapply W; eauto. }
  pose proof (fun a => own_part labels (Ty a)) as own. simpl in own.
  induction a; rewrite parts_unfold; apply step; auto; try (now intros ? ? []);
    try (intros [] b; simpl; unfold set; try destruct (_ =? _); rewrite ?in_app_iff;
         try tauto; intros [E|[]]; try discriminate E; injection E as <-; now auto).
  intros n k [|]%in_app_or K; [apply incl_appl|apply incl_appr]; eauto.
Qed.

Section Termination.
Variables (labels : list label) (sides : list side).
Hypothesis is_whole : whole labels sides.
Let all : list constraint := list_prod sides sides.

Lemma consequences_within c recorded : In c all -> incl recorded all -> incl (decompose labels c ++ replay c recorded) all.
Proof.
  destruct c as [m n]. intros (M & N)%in_prod_iff R. apply incl_app; intros [x y].
  - intros (k & K & I)%in_flat_map. pose proof (is_whole _ _ M K). pose proof (is_whole _ _ N K).
    destruct k; apply in_prod_iff in I as (? & ?); apply in_prod; auto.
  - intros ([a b] & (? & ?)%R%in_prod_iff & [(_ & ->)|(_ & ->)])%in_replay; now apply in_prod.
Qed.

Lemma solve_ends room : forall recorded, NoDup recorded -> incl recorded all -> length all <= length recorded + room ->
  forall waiting, incl waiting all -> exists fuel, solve fuel labels recorded waiting <> OutOfFuel.
Proof.
  induction room as [room IH] using lt_wf_ind. intros recorded N R L.
  induction waiting as [|c rest IHrest]; [exists 1; discriminate|]. intros (C & W)%incl_cons_inv.
  destruct (in_dec constraint_eq c recorded) eqn:E; [|destruct (clash c) eqn:K].
  - destruct (IHrest W) as (fuel & ?). exists (S fuel). cbn [solve]. now rewrite E.
  - exists 1. cbn [solve]. now rewrite E, K.
  - assert (N' : NoDup (c :: recorded)) by now constructor.
    assert (R' : incl (c :: recorded) all) by now apply incl_cons.
    pose proof (NoDup_incl_length N' R') as B. simpl in B.
    destruct (IH (room - 1) ltac:(lia) _ N' R' ltac:(simpl; lia) (decompose labels c ++ replay c recorded ++ rest)) as (fuel & ?).
    + rewrite app_assoc. auto using incl_app, consequences_within.
    + exists (S fuel). cbn [solve]. now rewrite E, K.
Qed.
End Termination.

Lemma solver_terminates labels cs : exists fuel, solve fuel labels [] cs <> OutOfFuel.
Proof.
  set (sides := flat_map (side_parts labels) (map fst cs ++ map snd cs)).
  apply (solve_ends labels sides) with (room := length (list_prod sides sides)); auto using NoDup_nil, incl_nil_l.
  - intros n k (o & O & N)%in_flat_map K c C. apply in_flat_map. exists o. split; auto.
    destruct o; [eapply parts_whole; eauto|destruct N as [<-|[]], k, C..].
  - intros [m n] I. apply in_prod; apply in_flat_map; eexists; (split; [|apply own_part]); apply in_or_app;
      [left; apply (in_map fst _ _ I)|right; apply (in_map snd _ _ I)].
Qed.
