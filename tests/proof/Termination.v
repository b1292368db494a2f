(** The solver ends.

    Every side that arises is made of parts of the given constraints. So only finitely many pairs can be recorded, and only
    finitely many expansions made. Any other step takes one goal away, or turns a pair of rows into pairs of sides. *)

Require Import Statements Steps Lia.

(** All the sides inside something. [At [] l] marks the label [l]. *)
Fixpoint type_parts (a : syntax) : list side :=
  Ty a :: match a with SFun a b => type_parts a ++ type_parts b | SRow _ x => row_parts x | _ => [] end
with member_parts (f : member) : list side :=
  Fld f :: match f with Pair _ a => type_parts a | Theta _ => [] end
with row_parts (x : row) : list side :=
  match x with Rho r => [Rest r] | All f => member_parts f | Cons l f x => At [] l :: member_parts f ++ row_parts x end.

Definition parts (n : side) :=
  match n with Ty a => type_parts a | Fld f => member_parts f | At r l => [Rest r; At [] l] | Rest r => [Rest r] end.

Definition goal_parts (g : goal) :=
  match g with Sub m n => parts m ++ parts n | Rows _ x y => row_parts x ++ row_parts y end.

(** How many of [all] are not among [seen]. *)
Section Unseen.
Context {A : Type} (eq : forall x y : A, {x = y} + {x <> y}).

Definition unseen (all seen : list A) := length (filter (fun x => if in_dec eq x seen then false else true) all).

Lemma unseen_falls all seen more : incl seen more ->
  unseen all more <= unseen all seen /\
  forall x, In x all -> In x more -> ~ In x seen -> unseen all more < unseen all seen.
Proof.
  intro I. unfold unseen. induction all as [|y all (L & S)]; [now split|]. cbn [filter].
  destruct (in_dec eq y more), (in_dec eq y seen) as [J|]; try (now apply I in J); cbn [length];
    (split; [lia|]); intros x [<-|K] M N; try tauto; try specialize (S x K M N); lia.
Qed.
End Unseen.

Definition expansion_eq (e f : path * label) : {e = f} + {e <> f}.
Proof. decide equality; auto using path_eq, Nat.eq_dec. Defined.

Definition ends (now : state) := exists fuel, solve fuel now <> OutOfFuel.

Lemma ends_step now : (forall next, steps now next -> ends next) -> ends now.
Proof.
  intro H. pose proof (step_cases now) as C. destruct (step now) as [next|v] eqn:E.
  - destruct (H _ C) as (fuel & ?). exists (S fuel). cbn [solve]. now rewrite E.
  - exists 1. cbn [solve]. rewrite E. now intros ->.
Qed.

Section Termination.
Variable given : list side.

Definition fine (g : goal) := incl (goal_parts g) given.

Record within (now : state) : Prop := {
  labels_within : forall r l, In (r, l) (expanded now) -> In (At [] l) given;
  recorded_within : forall m n, In (m, n) (recorded now) -> fine (Sub m n);
  tails_within : Forall fine (tails now);
  waiting_within : Forall fine (waiting now)
}.

Definition all_expansions : expansions :=
  flat_map (fun c => match c with (Rest r, At _ l) => [(r, l)] | _ => [] end) (list_prod given given).
Definition all_sides := given ++ map (fun e => At (fst e) (snd e)) all_expansions.

Lemma an_expansion r l : In (Rest r) given -> In (At [] l) given -> In (r, l) all_expansions.
Proof. intros. apply in_flat_map. exists (Rest r, At [] l). split; [now apply in_prod|now left]. Qed.

Lemma a_side n : incl (parts n) given -> In n all_sides.
Proof.
  intro I. apply in_or_app. destruct n as [[]|[]|r l|]; try (left; apply I; now left).
  right. apply (in_map (fun e => At (fst e) (snd e)) _ (r, l)), an_expansion; apply I; simpl; auto.
Qed.

Ltac apart := repeat match goal with
  | H : incl (_ ++ _) _ |- _ => apply incl_app_inv in H as (? & ?)
  | H : incl (_ :: _) _ |- _ => apply incl_cons_inv in H as (? & ?)
  end.

Lemma row_within E x : (forall r l, In (r, l) E -> In (At [] l) given) -> incl (row_parts x) given ->
  incl (row_parts (tail x)) given /\ incl (parts (rest x)) given /\
  (forall l, incl (parts (at_label E x l)) given) /\ (forall l, In l (named E x) -> In (At [] l) given).
Proof.
  intro L. induction x; intro I; cbn [tail rest at_label].
  - repeat split; auto; [|intros l ?%in_named; eauto].
    intro l. destruct in_dec as [?%in_named|]; auto. simpl in *. apart. eauto using incl_cons.
  - now repeat split.
  - simpl in I. apart. destruct IHx as (? & ? & ? & ?); auto. repeat split; auto.
    + intro k. now destruct (k =? l).
    + intros k [<-|]; auto.
Qed.

Lemma decompose_fine m n : fine (Sub m n) -> Forall fine (decompose m n).
Proof.
  unfold fine. intro I. apply incl_app_inv in I as (M & N).
  destruct m as [[]|[]| |], n as [[]|[]| |]; repeat constructor; simpl in M, N; apart; now apply incl_app.
Qed.

Lemma new_within E x y z labels r l :
  (forall r l, In (r, l) E -> In (At [] l) given) -> incl (row_parts x ++ row_parts y) given ->
  incl labels (named E x ++ named E y) -> z = x \/ z = y -> In (r, l) (lacking E z labels) ->
  In (Rest r) given /\ In (At [] l) given /\ ~ In (r, l) E.
Proof.
  intros L G I Z (R & J & N)%in_lacking. apply I, in_app_or in J.
  apply incl_app_inv in G as (X%(row_within E _ L) & Y%(row_within E _ L)). repeat split.
  - enough (K : incl (parts (rest z)) given) by (rewrite R in K; apply K; now left). destruct Z as [->| ->]; tauto.
  - destruct J; [apply X|apply Y]; auto.
  - intros K%in_named. apply N. clear - R K. induction z; [now injection R as ->|discriminate|right; auto].
Qed.

Lemma within_kept now next : steps now next -> within now -> within next.
Proof.
  destruct 1; intros [L K F (G & ?)%Forall_cons_iff]; split; cbn [expanded recorded tails waiting] in *; auto;
    rewrite ?Forall_app, ?Forall_cons_iff, ?Forall_map.
  - intros a b [[= <- <-]|]; auto.
  - repeat split; auto using decompose_fine. apply Forall_forall.
    intros g (o & [(I%K & ->)|(I%K & ->)])%in_replay; unfold fine in *; cbn [goal_parts] in *; apart; now apply incl_app.
  - apply incl_app_inv in G as (X%(row_within E _ L) & Y%(row_within E _ L)). split; auto. apply incl_app; tauto.
  - apply incl_app_inv in G as (X%(row_within E _ L) & Y%(row_within E _ L)).
    repeat split; auto; [apply Forall_forall; intros l _|]; (apply incl_app; [apply X|apply Y]).
  - subst new. intros r l [I|]%in_app_or; eauto. eapply new_within in I; eauto. tauto.
  - eapply incl_Forall; [apply incl_filter|auto].
  - repeat split; auto. eapply incl_Forall; [apply incl_filter|auto].
Qed.

Definition room (now : state) :=
  unseen pair_eq (list_prod all_sides all_sides) (recorded now) + unseen expansion_eq all_expansions (expanded now).

Definition rows_waiting (now : state) := length (filter (fun g => match g with Rows _ _ _ => true | _ => false end) (waiting now)).

Lemma progress now next : steps now next -> within now ->
  room next < room now \/
  room next = room now /\ (rows_waiting next < rows_waiting now \/
                           rows_waiting next = rows_waiting now /\ length (waiting next) < length (waiting now)).
Proof.
  unfold room, rows_waiting. destruct 1; intros [L _ _ (G & _)%Forall_cons_iff]; cbn [expanded recorded waiting] in *.
  - right. simpl. lia.
  - left. apply Nat.add_lt_mono_r, unseen_falls with (m, n); auto with datatypes.
    apply incl_app_inv in G as (? & ?). auto using in_prod, a_side.
  - right. split; auto. left. clear. induction labels; simpl; auto.
  - left. apply Nat.add_lt_mono_l. destruct new as [|[r l] more]; [easy|].
    destruct (new_within E x y z labels r l) as (? & ? & ?); auto; [rewrite <- H1; now left|].
    apply unseen_falls with (r, l); auto using an_expansion, incl_appr, incl_refl. now left.
Qed.

Lemma within_ends now : within now -> ends now.
Proof.
  remember (room now) as a eqn:A. revert now A. induction a as [a IHa] using lt_wf_ind. intro now.
  remember (rows_waiting now) as b eqn:B. revert now B. induction b as [b IHb] using lt_wf_ind. intro now.
  remember (length (waiting now)) as c eqn:C. revert now C. induction c as [c IHc] using lt_wf_ind.
  intros now -> -> -> W. apply ends_step. intros next S. pose proof (within_kept _ _ S W).
  destruct (progress _ _ S W) as [|(? & [|(? & ?)])]; [eapply IHa|eapply IHb|eapply IHc]; eauto.
Qed.
End Termination.

Lemma solver_terminates cs : ends (start cs).
Proof.
  apply (within_ends (flat_map goal_parts (waiting (start cs)))). split; try (now simpl).
  apply Forall_forall. intros g G n N. apply in_flat_map. eauto.
Qed.
