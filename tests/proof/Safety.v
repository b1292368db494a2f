(** A well-typed term never gets stuck. *)

Require Import Statements Subtyping.

Inductive thunk_has : option thunk -> type -> Prop :=
| has_delay (G : context) t e a :
  (forall x b, G x b -> thunk_has (e x) b) -> typed G t a -> thunk_has (Some (Delay t e)) a
| has_knot (G : context) x t e a b :
  (forall y c, G y c -> thunk_has (e y) c) -> typed (set G x (eq a)) t a -> sub a b ->
  thunk_has (Some (Knot x t e)) b.

Definition fits (G : context) (e : name -> option thunk) := forall x a, G x a -> thunk_has (e x) a.

Definition result_is (r : result) (a : type) : Prop :=
  match r, a with
  | Number _, TInt => True
  | Closure x t e, Fun a b => exists G, fits G e /\ typed (set G x (eq a)) t b
  | Fields f, Rcd r => forall l a, r l = Pre a -> thunk_has (f l) a
  | _, _ => False
  end.

Definition result_has r b := r = Running \/ exists a, result_is r a /\ sub a b.

Lemma thunk_sub d a b : thunk_has d a -> sub a b -> thunk_has d b.
Proof. destruct 1; intro; econstructor; eauto using T_Sub, sub_trans. Qed.

Lemma result_sub r a b : result_has r a -> sub a b -> result_has r b.
Proof. intros [|(c & ? & ?)] ?; [left|right]; eauto using sub_trans. Qed.

Lemma fits_set G e x (s : type -> Prop) d :
  fits G e -> (forall a, s a -> thunk_has d a) -> fits (set G x s) (set e x d).
Proof. unfold fits, set. intros ? ? y a. destruct (y =? x); auto. Qed.

Lemma a_number r : result_has r TInt -> r = Running \/ exists n, r = Number n.
Proof.
  intros [|(a & H & K%sub_unfold)]; auto. destruct r, a; simpl in *; try tauto; eauto.
Qed.

Lemma a_closure r a b : result_has r (Fun a b) ->
  r = Running \/ exists x t e G c, r = Closure x t e /\ fits G e /\ typed (set G x (eq c)) t b /\ sub a c.
Proof.
  intros [|(c & H & K%sub_unfold)]; auto. destruct r, c; simpl in *; try tauto.
  destruct H as (G & ? & ?), K. right. exists x, t, e, G, c1. eauto using T_Sub.
Qed.

Lemma a_record r row : result_has r (Rcd row) ->
  r = Running \/ exists f, r = Fields f /\ forall l a, row l = Pre a -> thunk_has (f l) a.
Proof.
  intros [|(c & H & K%sub_unfold)]; auto. destruct r, c; simpl in *; try tauto.
  right. exists f. split; auto. intros l a E. specialize (K l). rewrite E in K.
  destruct (row0 l) eqn:?; simpl in K; try tauto. eauto using thunk_sub.
Qed.

Lemma is_has r a : result_is r a -> result_has r a.
Proof. right. eauto. Qed.

Lemma preservation fuel : forall G t a, typed G t a -> forall e, fits G e -> result_has (eval fuel e t) a.
Proof.
  induction fuel as [|fuel IH]; [now left|].
  assert (forced : forall d a, thunk_has d a -> result_has (force (eval fuel) d) a).
  { destruct 1; simpl; [eauto|]. eapply result_sub; [|eassumption]. eapply IH; [eassumption|].
    apply fits_set; auto. intros ? <-. econstructor; eauto. }
  induction 1; intros e F; [simpl..|eauto using result_sub].
  - now apply is_has.
  - destruct (a_number _ (IH _ _ _ H _ F)) as [->|(m & ->)]; [now left|].
    destruct (a_number _ (IH _ _ _ H0 _ F)) as [->|(n & ->)]; [now left|now apply is_has].
  - auto.
  - apply is_has. simpl. eauto.
  - destruct (a_closure _ _ _ (IH _ _ _ H _ F)) as [->|(x & body & c & D & a' & -> & ? & ? & ?)]; [now left|].
    eapply IH; [eassumption|]. apply fits_set; auto. intros ? <-. econstructor; eauto using T_Sub.
  - apply is_has. simpl. discriminate.
  - destruct (a_record _ _ (IH _ _ _ H _ F)) as [->|(f & -> & K)]; [now left|].
    apply is_has. simpl. unfold set. intros k b. destruct (k =? l); auto. intros [= <-]. econstructor; eauto.
  - destruct (a_record _ _ (IH _ _ _ H _ F)) as [->|(f & -> & K)]; [now left|auto].
  - destruct (a_record _ _ (IH _ _ _ H _ F)) as [->|(f & -> & K)]; [now left|].
    apply is_has. simpl. unfold set. intros k b. destruct (k =? l); auto. discriminate.
  - eapply IH; [eassumption|]. apply fits_set; auto. intros. econstructor; eauto.
  - eapply IH; [eassumption|]. apply fits_set; auto. intros. econstructor; eauto.
Qed.

Lemma never_stuck : safety.
Proof.
  intros t a fuel H E. apply (preservation fuel) with (e := fun _ => None) in H; [|now intros ? ? []].
  rewrite E in H. destruct H as [[=]|(? & [] & _)].
Qed.
