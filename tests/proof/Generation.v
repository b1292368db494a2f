(** The solutions of a term's constraints give just its types. *)

Require Import Statements Subtyping.

Lemma solves_cons s c cs : solves s (c :: cs) <-> holds s c /\ solves s cs.
Proof. apply Forall_cons_iff. Qed.

Lemma solves_app s cs ds : solves s (cs ++ ds) <-> solves s cs /\ solves s ds.
Proof. apply Forall_app. Qed.

Lemma holds_types s a b : holds s (Ty a, Ty b) <-> sub (meaning s a) (meaning s b).
Proof. apply pre_iff. Qed.

Ltac unpack := rewrite ?solves_cons, ?solves_app, ?holds_types.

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
  - use L (p ++ [0]). use R (p ++ [1]). simpl. unpack. intros (? & ? & ? & ?). apply T_Add; eapply T_Sub; eauto.
  - constructor. now apply F.
  - clear L. pose proof (IHt _ _ (makes_set _ _ _ x _ _ F (makes_just s (SVar p)))) as L.
    use L (p ++ [0]). simpl. auto using T_Abs.
  - use L (p ++ [0]). use R (p ++ [1]). simpl. unpack. intros (? & ? & ?). eapply T_App; [eapply T_Sub|]; eauto.
  - constructor.
  - use L (p ++ [0]). use R (p ++ [1]). simpl. unpack. intros (? & ? & ?). apply T_Ext; [eapply T_Sub|]; eauto.
  - use L (p ++ [0]). simpl. unpack. intros (? & ?).
    eapply T_Proj; [eapply T_Sub; eauto|]. unfold set. now rewrite Nat.eqb_refl.
  - use L (p ++ [0]). simpl. unpack. intros (? & ?). apply T_Restrict; eapply T_Sub; eauto.
  - clear R. pose proof (IHt2 _ _ (makes_set _ _ _ x _ _ F L)) as R.
    use L (p ++ [0]). use R (p ++ [1]). simpl. unpack. intros (? & ?).
    eapply T_Let with (s := typed G t1); eauto.
  - clear L R. set (m := fun q => let (a, c) := generate (set M x (just (SVar q))) t1 (q ++ [0]) in (SVar q, (Ty a, Ty (SVar q)) :: c)).
    set (types := fun a => typed (set G x (eq a)) t1 a).
    assert (L : makes s m types).
    { intro q. unfold m. pose proof (IHt1 _ _ (makes_set _ _ _ x _ _ F (makes_just s (SVar q)))) as L.
      use L (q ++ [0]). simpl. unpack. intros (? & ?). eapply T_Sub; eauto. }
    pose proof (IHt2 _ _ (makes_set _ _ _ x _ _ F L)) as R. specialize (L (p ++ [0])). unfold m in L.
    destruct (generate _ t1 _). use R (p ++ [1]). cbn [fst snd] in *. rewrite solves_app. intros (? & ?).
    eapply T_LetRec with (s := types); eauto.
Qed.

(** Completeness builds an assignment a subtree at a time. *)
Definition agrees (s : assignment) (p : path) (own : assignment) := forall q, s (p ++ q) = own q.

Definition node (here : type * (label -> field)) (left right : assignment) : assignment :=
  fun q => match q with [] => here | 0 :: q => left q | _ :: q => right q end.

Lemma agrees_node s p here left right :
  agrees s p (node here left right) -> s p = here /\ agrees s (p ++ [0]) left /\ agrees s (p ++ [1]) right.
Proof.
  intro H. split; [rewrite <- (app_nil_r p); apply H|]. split; intro q; rewrite <- app_assoc; apply H.
Qed.

(** Wherever [m] is used, its own variables can be chosen to make it an [a], if the outer ones satisfy [P]. *)
Definition can (P : assignment -> Prop) (m : maker) (a : type) :=
  forall p, exists own, forall s, P s -> agrees s p own -> solves s (snd (m p)) /\ sub (meaning s (fst (m p))) a.

Definition all_can P (M : name -> maker) (G : context) := forall x a, G x a -> can P (M x) a.

Definition blank : assignment := fun _ => (Top, fun _ => Abs).

Lemma can_set P M G x m (types : type -> Prop) :
  all_can P M G -> (forall a, types a -> can P m a) -> all_can P (set M x m) (set G x types).
Proof. unfold all_can, set. intros ? ? y. destruct (y =? x); auto. Qed.

Lemma can_assume P M G x p a :
  all_can P M G -> all_can (fun s => P s /\ fst (s p) = a) (set M x (just (SVar p))) (set G x (eq a)).
Proof.
  intro F. apply can_set.
  - intros y b H q. destruct (F y b H q) as (own & K). exists own. intros s (? & _). auto.
  - intros ? <- q. exists blank. intros s (_ & <-) _. split; [constructor|auto].
Qed.

Lemma sub_set r s l f g : sub (Rcd r) (Rcd s) -> sub_field f g -> sub (Rcd (set r l f)) (Rcd (set s l g)).
Proof.
  intros H%sub_unfold ?. constructor. intro k. unfold set. destruct (k =? l); auto. apply field_iff, H.
Qed.

Ltac choose here left right :=
  exists (node here left right); intros s Ps (E & A0 & A1)%agrees_node.
Ltac finish E := simpl; unpack; simpl; rewrite ?E; simpl.

Lemma generate_complete G t a : typed G t a -> forall P M, all_can P M G -> can P (generate M t) a.
Proof.
  induction 1; intros P M F p; simpl.
  - exists blank. split; [constructor|auto].
  - destruct (IHtyped1 _ _ F (p ++ [0])) as (left & L), (IHtyped2 _ _ F (p ++ [1])) as (right & R).
    choose (blank []) left right. specialize (L s Ps A0). specialize (R s Ps A1).
    destruct (generate M t _), (generate M u _), L, R. finish E. auto 6.
  - now apply F.
  - destruct (IHtyped _ _ (can_assume _ _ _ x p a F) (p ++ [0])) as (left & L).
    choose (a, snd (blank [])) left blank. destruct (L s) as (? & ?); [now rewrite E|auto|].
    destruct (generate _ t _). finish E. auto using S_Fun.
  - destruct (IHtyped1 _ _ F (p ++ [0])) as (left & L), (IHtyped2 _ _ F (p ++ [1])) as (right & R).
    choose (b, snd (blank [])) left right. specialize (L s Ps A0). specialize (R s Ps A1).
    destruct (generate M t _), (generate M u _), L, R. finish E. repeat split; auto.
    eapply sub_trans; [eassumption|]. auto using S_Fun.
  - exists blank. split; [constructor|auto].
  - destruct (IHtyped1 _ _ F (p ++ [0])) as (left & L), (IHtyped2 _ _ F (p ++ [1])) as (right & R).
    choose (Top, r) left right. specialize (L s Ps A0). specialize (R s Ps A1).
    destruct (generate M t _), (generate M u _), L, R. finish E. auto using sub_set, S_Pre.
  - destruct (IHtyped _ _ F (p ++ [0])) as (left & L). choose (a, r) left blank. specialize (L s Ps A0).
    destruct (generate M t _), L. finish E. repeat split; auto. eapply sub_trans; [eassumption|].
    constructor. intro k. unfold set. destruct (Nat.eqb_spec k l) as [->|]; [rewrite H0|]; auto.
  - destruct (IHtyped _ _ F (p ++ [0])) as (left & L). choose (Top, r) left blank. specialize (L s Ps A0).
    destruct (generate M t _), L. finish E. auto.
  - rename s into types. assert (K : forall a, types a -> can P (generate M t) a) by eauto.
    destruct (K _ H (p ++ [0])) as (left & L), (IHtyped _ _ (can_set _ _ _ x _ _ F K) (p ++ [1])) as (right & R).
    choose (blank []) left right. specialize (L s Ps A0). specialize (R s Ps A1).
    destruct (generate M t (p ++ [0])), (generate _ u _), L, R. finish E. auto.
  - rename s into types.
    set (m := fun q => let (a, c) := generate (set M x (just (SVar q))) t (q ++ [0]) in (SVar q, (Ty a, Ty (SVar q)) :: c)).
    assert (K : forall a, types a -> can P m a).
    { intros c Hc q. destruct (H1 c Hc _ _ (can_assume _ _ _ x q c F) (q ++ [0])) as (left & L).
      choose (c, snd (blank [])) left blank. destruct (L s) as (? & ?); [now rewrite E|auto|].
      unfold m. destruct (generate _ t _). finish E. auto. }
    destruct (K _ H (p ++ [0])) as (left & L), (IHtyped _ _ (can_set _ _ _ x _ _ F K) (p ++ [1])) as (right & R).
    choose (blank []) left right. specialize (L s Ps A0). specialize (R s Ps A1). unfold m in L.
    destruct (generate _ t _), (generate _ u _), L, R. cbn [fst snd] in *. rewrite solves_app. auto.
  - destruct (IHtyped _ _ F p) as (own & L). exists own. intros s Ps A. destruct (L s Ps A). eauto using sub_trans.
Qed.

Lemma types_are_solutions : principality.
Proof.
  intros t a. split.
  - intro H. destruct (generate_complete _ _ _ H (fun _ => True) (fun _ => unbound)) with (p := @nil nat) as (s & K).
    + now intros ? ? [].
    + exists s. now apply K.
  - intros (s & ? & ?). eapply T_Sub; [|eassumption]. apply generate_sound; auto.
    intros x p (K%field_iff & _)%solves_cons. exact K.
Qed.
