(** The solutions of a term's constraints give just its types. *)

Require Import Statements Subtyping.

Lemma solves_cons s a b cs : solves s ((a, b) :: cs) <-> sub (meaning s a) (meaning s b) /\ solves s cs.
Proof. apply Forall_cons_iff. Qed.

Lemma solves_app s cs ds : solves s (cs ++ ds) <-> solves s cs /\ solves s ds.
Proof. apply Forall_app. Qed.

Ltac unpack := rewrite ?solves_cons, ?solves_app.

(** Compares two rows at the label [l], and at any other. *)
Ltac by_labels l :=
  apply row_iff; let k := fresh "k" in intro k; unfold set; destruct (Nat.eqb_spec k l) as [->|]; auto.

Lemma set_same {A} (f : nat -> A) k v : set f k v k = v.
Proof. unfold set. now rewrite Nat.eqb_refl. Qed.

Definition makes (s : assignment) (m : maker) (types : type -> Prop) :=
  forall p, solves s (snd (m p)) -> types (meaning s (fst (m p))).

Lemma makes_set s M (G : context) x m types :
  (forall y, makes s (M y) (G y)) -> makes s m types -> forall y, makes s (set M x m y) (set G x types y).
Proof. unfold set. intros ? ? y. destruct (y =? x); auto. Qed.

Lemma makes_just s a : makes s (just a) (eq (meaning s a)).
Proof. now intros ? _. Qed.

Ltac use H p := specialize (H p); simpl in H; destruct (generate _ _ p); simpl in H.

Lemma generate_sound s t : forall M G, (forall x, makes s (M x) (G x)) -> makes s (generate M t) (typed G t).
Proof.
  induction t; intros M G F p; simpl;
    try (pose proof (IHt _ _ F) as L); try (pose proof (IHt1 _ _ F) as L); try (pose proof (IHt2 _ _ F) as R).
  - constructor.
  - constructor. now apply F.
  - clear L. pose proof (IHt _ _ (makes_set _ _ _ x _ _ F (makes_just s (SVar p)))) as L.
    use L (p ++ [0]). simpl. auto using T_Abs.
  - use L (p ++ [0]). use R (p ++ [1]). simpl. unpack. intros (? & ? & ?). eapply T_App; [eapply T_Sub|]; eauto.
  - constructor.
  - use L (p ++ [0]). use R (p ++ [1]). simpl. unpack. intros (S & ? & ?).
    eapply T_Sub; [apply T_Ext; [eapply T_Sub; [|exact S]|]; auto|]. by_labels l.
  - use L (p ++ [0]). simpl. unpack. intros (? & ?). eapply T_Proj; [eapply T_Sub; eauto|]. apply set_same.
  - clear R. pose proof (IHt2 _ _ (makes_set _ _ _ x _ _ F L)) as R.
    use L (p ++ [0]). use R (p ++ [1]). simpl. unpack. intros (? & ?).
    eapply T_Let with (s := typed G t1); eauto.
  - clear L R. set (m := fun q => let (a, c) := generate (set M x (just (SVar q))) t1 (q ++ [0]) in (SVar q, (a, SVar q) :: c)).
    set (types := fun a => typed (set G x (eq a)) t1 a).
    assert (L : makes s m types).
    { intro q. unfold m. pose proof (IHt1 _ _ (makes_set _ _ _ x _ _ F (makes_just s (SVar q)))) as L.
      use L (q ++ [0]). simpl. unpack. intros (? & ?). eapply T_Sub; eauto. }
    pose proof (IHt2 _ _ (makes_set _ _ _ x _ _ F L)) as R. specialize (L (p ++ [0])). unfold m in L.
    destruct (generate _ t1 _). use R (p ++ [1]). cbn [fst snd] in *. rewrite solves_app. intros (? & ?).
    eapply T_LetRec with (s := types); eauto.
  - use L (p ++ [0]). use R (p ++ [1]). simpl. unpack. intros (? & ? & ? & ?). apply T_Add; eapply T_Sub; eauto.
  - use L (p ++ [0]). simpl. unpack. intros (S & ?).
    eapply T_Sub; [apply T_Restrict; eapply T_Sub; [|exact S]; auto|]. by_labels l.
  - constructor.
  - use L (p ++ [0]). use R (p ++ [1]). simpl. unpack. intros (? & ? & ? & ?).
    eapply T_Default; [eapply T_Sub; eauto|apply set_same|eapply T_Sub; eauto].
  - use L (p ++ [0]). simpl. intro. now apply T_Tag, L.
  - clear R. pose proof (IHt2 _ _ (makes_set _ _ _ x _ _ F (makes_just s (SVar (p ++ [3]))))) as U.
    pose proof (IHt3 _ _ (makes_set _ _ _ y _ _ F (makes_just s (SRow Vnt (Cons l SNever (Rho p)))))) as V.
    use L (p ++ [0]). use U (p ++ [1]). use V (p ++ [2]). simpl. unpack. intros (S & ? & ? & ? & ? & ?).
    eapply T_Case; [eapply T_Sub; [|exact S]; auto|eapply T_Sub; eauto..].
  - use L (p ++ [0]). simpl. unpack. intros (? & ?). eapply T_Absurd, T_Sub; eauto.
Qed.

(** Completeness builds an assignment a subtree at a time. *)
Definition agrees (s : assignment) (p : path) (own : assignment) := forall q, s (p ++ q) = own q.

Definition a_type (a : type) := Build_values a Abs (fun _ => Abs).
Definition blank : assignment := fun _ => a_type Top.

Definition node (here : values) (parts : list assignment) : assignment :=
  fun q => match q with [] => here | i :: q => nth i parts blank q end.

Lemma agrees_node s p here parts :
  agrees s p (node here parts) -> s p = here /\ forall i, agrees s (p ++ [i]) (nth i parts blank).
Proof.
  intro H. split; [rewrite <- (app_nil_r p); apply H|]. intros i q; rewrite <- app_assoc; apply H.
Qed.

(** Wherever [m] is used, its own variables can be chosen to make it an [a], if the outer ones satisfy [P]. *)
Definition can (P : assignment -> Prop) (m : maker) (a : type) :=
  forall p, exists own, forall s, P s -> agrees s p own -> solves s (snd (m p)) /\ sub (meaning s (fst (m p))) a.

Definition all_can P (M : name -> maker) (G : context) := forall x a, G x a -> can P (M x) a.

Lemma can_set P M G x m (types : type -> Prop) :
  all_can P M G -> (forall a, types a -> can P m a) -> all_can P (set M x m) (set G x types).
Proof. unfold all_can, set. intros ? ? y. destruct (y =? x); auto. Qed.

Lemma can_assume P M G x written a :
  all_can P M G -> all_can (fun s => P s /\ meaning s written = a) (set M x (just written)) (set G x (eq a)).
Proof.
  intro F. apply can_set.
  - intros y b H q. destruct (F y b H q) as (own & K). exists own. intros s (? & _). auto.
  - intros ? <- q. exists blank. intros s (_ & <-) _. split; [constructor|auto].
Qed.

Lemma sub_set_own a k r l f : sub a (Row k r) -> r l = f -> sub a (Row k (set r l f)).
Proof. intros ? <-. eapply sub_trans; [eassumption|]. by_labels l. Qed.

Ltac choose here parts := exists (node here parts); intros s Ps (E & A)%agrees_node.
Ltac finish E := simpl; unpack; simpl; rewrite ?E; simpl.
Ltac both L R s Ps A := specialize (L s Ps (A 0)); specialize (R s Ps (A 1)).

Lemma generate_complete G t a : typed G t a -> forall P M, all_can P M G -> can P (generate M t) a.
Proof.
  induction 1; intros P M F p; simpl.
  - exists blank. split; [constructor|auto].
  - now apply F.
  - destruct (IHtyped _ _ (can_assume _ _ _ x (SVar p) a F) (p ++ [0])) as (left & L).
    choose (a_type a) [left]. destruct (L s) as (? & ?); [simpl; now rewrite E|apply (A 0)|].
    destruct (generate _ t _). finish E. auto using S_Fun.
  - destruct (IHtyped1 _ _ F (p ++ [0])) as (left & L), (IHtyped2 _ _ F (p ++ [1])) as (right & R).
    choose (a_type b) [left; right]. both L R s Ps A.
    destruct (generate M t _), (generate M u _), L, R. finish E. repeat split; auto.
    eapply sub_trans; [eassumption|]. auto using S_Fun.
  - exists blank. split; [constructor|auto].
  - destruct (IHtyped1 _ _ F (p ++ [0])) as (left & L), (IHtyped2 _ _ F (p ++ [1])) as (right & R).
    choose (Build_values Top (r l) r) [left; right]. both L R s Ps A.
    destruct (generate M t _), (generate M u _), L, R. finish E. split; [auto using sub_set_own|].
    by_labels l. now apply pair_sub.
  - destruct (IHtyped _ _ F (p ++ [0])) as (left & L). choose (Build_values a Abs r) [left]. specialize (L s Ps (A 0)).
    destruct (generate M t _), L. finish E. auto using sub_set_own.
  - rename s into types. assert (K : forall a, types a -> can P (generate M t) a) by eauto.
    destruct (K _ H (p ++ [0])) as (left & L), (IHtyped _ _ (can_set _ _ _ x _ _ F K) (p ++ [1])) as (right & R).
    choose (blank []) [left; right]. both L R s Ps A.
    destruct (generate M t (p ++ [0])), (generate _ u _), L, R. finish E. auto.
  - rename s into types.
    set (m := fun q => let (a, c) := generate (set M x (just (SVar q))) t (q ++ [0]) in (SVar q, (a, SVar q) :: c)).
    assert (K : forall a, types a -> can P m a).
    { intros c Hc q. destruct (H1 c Hc _ _ (can_assume _ _ _ x (SVar q) c F) (q ++ [0])) as (left & L).
      choose (a_type c) [left]. destruct (L s) as (? & ?); [simpl; now rewrite E|apply (A 0)|].
      unfold m. destruct (generate _ t _). finish E. auto. }
    destruct (K _ H (p ++ [0])) as (left & L), (IHtyped _ _ (can_set _ _ _ x _ _ F K) (p ++ [1])) as (right & R).
    choose (blank []) [left; right]. both L R s Ps A. unfold m in L.
    destruct (generate _ t _), (generate _ u _), L, R. cbn [fst snd] in *. rewrite solves_app. auto.
  - destruct (IHtyped1 _ _ F (p ++ [0])) as (left & L), (IHtyped2 _ _ F (p ++ [1])) as (right & R).
    choose (blank []) [left; right]. both L R s Ps A.
    destruct (generate M t _), (generate M u _), L, R. finish E. auto 6.
  - destruct (IHtyped _ _ F (p ++ [0])) as (left & L). choose (Build_values Top (r l) r) [left]. specialize (L s Ps (A 0)).
    destruct (generate M t _), L. finish E. auto using sub_set_own.
  - exists blank. split; [constructor|auto].
  - destruct (IHtyped1 _ _ F (p ++ [0])) as (left & L), (IHtyped2 _ _ F (p ++ [1])) as (right & R).
    choose (a_type a) [left; right]. both L R s Ps A.
    destruct (generate M t _), (generate M u _), L, R. finish E. repeat split; auto.
    eapply sub_trans; [eassumption|]. by_labels l. rewrite H0. apply field_refl.
  - destruct (IHtyped _ _ F (p ++ [0])) as (left & L). choose (blank []) [left]. specialize (L s Ps (A 0)).
    destruct (generate M t _), L. finish E. split; auto. by_labels l. now apply pair_sub.
  - destruct (IHtyped1 _ _ F (p ++ [0])) as (left & L),
      (IHtyped2 _ _ (can_assume _ _ _ x (SVar (p ++ [3])) _ F) (p ++ [1])) as (arm & U),
      (IHtyped3 _ _ (can_assume _ _ _ y (SRow Vnt (Cons l SNever (Rho p))) _ F) (p ++ [2])) as (other & V).
    choose (Build_values b Abs r) [left; arm; other; fun _ => a_type a]. specialize (L s Ps (A 0)).
    pose proof (A 3 []) as X. rewrite app_nil_r in X. simpl in X.
    destruct (U s) as (? & ?); [simpl; now rewrite X|apply (A 1)|].
    destruct (V s) as (? & ?); [simpl; now rewrite E|apply (A 2)|].
    destruct (generate M t _), (generate _ u _), (generate _ v _), L. finish E. rewrite X. auto 8.
  - destruct (IHtyped _ _ F (p ++ [0])) as (left & L). choose (blank []) [left]. specialize (L s Ps (A 0)).
    destruct (generate M t _), L. finish E. auto using S_Bot.
  - destruct (IHtyped _ _ F p) as (own & L). exists own. intros s Ps A. destruct (L s Ps A). eauto using sub_trans.
Qed.

Lemma types_are_solutions : principality.
Proof.
  intros t a. split.
  - intro H. destruct (generate_complete _ _ _ H (fun _ => True) (fun _ => unbound)) with (p := @nil nat) as (s & K).
    + now intros ? ? [].
    + exists s. now apply K.
  - intros (s & ? & ?). eapply T_Sub; [|eassumption]. apply generate_sound; auto.
    intros x p (K%sub_unfold & _)%solves_cons. exact K.
Qed.
