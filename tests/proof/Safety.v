(** A well-typed term never gets stuck. *)

Require Import Statements Subtyping.

Inductive thunk_has : option thunk -> type -> Prop :=
| has_delay (G : context) t e a :
  (forall x b, G x b -> thunk_has (e x) b) -> typed G t a -> thunk_has (Some (Delay t e)) a
| has_knot (G : context) x t e a b :
  (forall y c, G y c -> thunk_has (e y) c) -> typed (set G x (eq a)) t a -> sub a b ->
  thunk_has (Some (Knot x t e)) b
| has_ready l d r b :
  fst (r l) = true -> thunk_has (Some d) (snd (r l)) -> sub (Row Vnt r) b -> thunk_has (Some (Ready l d)) b.

Definition fits (G : context) (e : name -> option thunk) := forall x a, G x a -> thunk_has (e x) a.

(** A field that is there has its content's type. One that is not there must be optional. *)
Definition field_has (d : option thunk) (f : field) := if d then thunk_has d (snd f) else fst f = true.

Definition result_is (r : result) (a : type) : Prop :=
  match r, a with
  | Number _, TInt => True
  | Closure x t e, Fun a b => exists G, fits G e /\ typed (set G x (eq a)) t b
  | Fields f, Row Rcd r => forall l, field_has (f l) (r l)
  | Tagged l d, Row Vnt r => fst (r l) = true /\ thunk_has (Some d) (snd (r l))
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

Lemma a_record r row : result_has r (Row Rcd row) ->
  r = Running \/ exists f, r = Fields f /\ forall l, field_has (f l) (row l).
Proof.
  intros [|(c & H & K%sub_unfold)]; auto. destruct r, c; simpl in *; try tauto; destruct K as (-> & K); try tauto.
  right. exists f. split; auto. intro l. specialize (H l). destruct (K l), (f l); simpl in *; eauto using thunk_sub.
Qed.

Lemma a_variant r row : result_has r (Row Vnt row) ->
  r = Running \/ exists l d, r = Tagged l d /\ fst (row l) = true /\ thunk_has (Some d) (snd (row l)).
Proof.
  intros [|(c & H & K%sub_unfold)]; auto. destruct r, c; simpl in *; try tauto; destruct K as (-> & K); try tauto.
  right. exists l, payload. destruct H, (K l). eauto using thunk_sub.
Qed.

Lemma is_has r a : result_is r a -> result_has r a.
Proof. right. eauto. Qed.

Lemma preservation fuel : forall G t a, typed G t a -> forall e, fits G e -> result_has (eval fuel e t) a.
Proof.
  induction fuel as [|fuel IH]; [now left|].
  assert (forced : forall d a, thunk_has d a -> result_has (force (eval fuel) d) a).
  { destruct 1; simpl; [eauto|..]; (eapply result_sub; [|eassumption]); [|now apply is_has].
    eapply IH; [eassumption|]. apply fits_set; auto. intros ? <-. econstructor; eauto. }
  induction 1; intros e F; [cbn [eval]..|eauto using result_sub].
  - now apply is_has.
  - auto.
  - apply is_has. simpl. eauto.
  - destruct (a_closure _ _ _ (IH _ _ _ H _ F)) as [->|(x & body & c & D & a' & -> & ? & ? & ?)]; [now left|].
    eapply IH; [eassumption|]. apply fits_set; auto. intros ? <-. econstructor; eauto using T_Sub.
  - now apply is_has.
  - destruct (a_record _ _ (IH _ _ _ H _ F)) as [->|(f & -> & K)]; [now left|].
    apply is_has. simpl. unfold set. intro k. destruct (k =? l); auto. econstructor; eauto.
  - destruct (a_record _ _ (IH _ _ _ H _ F)) as [->|(f & -> & K)]; [now left|].
    specialize (K l). rewrite H0 in K. destruct (f l); [auto|discriminate].
  - eapply IH; [eassumption|]. apply fits_set; auto. intros. econstructor; eauto.
  - eapply IH; [eassumption|]. apply fits_set; auto. intros. econstructor; eauto.
  - destruct (a_number _ (IH _ _ _ H _ F)) as [->|(m & ->)]; [now left|].
    destruct (a_number _ (IH _ _ _ H0 _ F)) as [->|(n & ->)]; [now left|now apply is_has].
  - destruct (a_record _ _ (IH _ _ _ H _ F)) as [->|(f & -> & K)]; [now left|].
    apply is_has. simpl. unfold set. intro k. now destruct (k =? l).
  - now apply is_has.
  - destruct (a_record _ _ (IH _ _ _ H _ F)) as [->|(f & -> & K)]; [now left|].
    specialize (K l). rewrite H0 in K. destruct (f l); eauto.
  - apply is_has. simpl. unfold set. rewrite Nat.eqb_refl. split; [auto|econstructor; eauto].
  - destruct (a_variant _ _ (IH _ _ _ H _ F)) as [->|(k & d & -> & O & D)]; [now left|].
    unfold set in O, D. destruct (k =? l) eqn:E; (eapply IH; [eassumption|]); apply fits_set; auto; intros ? <-.
    + exact D.
    + apply has_ready with (r := set r l Never); auto; unfold set; now rewrite E.
  - destruct (a_variant _ _ (IH _ _ _ H _ F)) as [->|(k & d & _ & [=] & _)]. now left.
Qed.

Lemma never_stuck : safety.
Proof.
  intros t a fuel H E. apply (preservation fuel) with (e := fun _ => None) in H; [|now intros ? ? []].
  rewrite E in H. destruct H as [[=]|(? & [] & _)].
Qed.
