(** The four things that a step of the solver can do, and facts about rows and their expansions. *)

Require Import Statements.

(** A row needs no expansion by [labels]: each is named in it, or its tail is closed. *)
Definition lined_up (E : expansions) (x : row) (labels : list label) := lacking E x labels = [].

Inductive steps : state -> state -> Prop :=
| Cached E R T W m n : In (m, n) R -> steps (Build_state E R T (Sub m n :: W)) (Build_state E R T W)
| Bound E R T W m n : ~ In (m, n) R -> clash m n = false ->
  steps (Build_state E R T (Sub m n :: W)) (Build_state E ((m, n) :: R) T (decompose m n ++ replay m n R ++ W))
| Split E R T W behind x y labels :
  (forall l, In l labels <-> In l (named E x ++ named E y) /\ ~ In l behind) ->
  lined_up E x labels -> lined_up E y labels ->
  steps (Build_state E R T (Rows behind x y :: W))
        (Build_state E R (Rows (labels ++ behind) (tail x) (tail y) :: T)
           (map (fun l => Sub (at_label E x l) (at_label E y l)) labels ++ Sub (rest x) (rest y) :: W))
| Expand E R T W behind x y z labels new :
  incl labels (named E x ++ named E y) -> z = x \/ z = y -> new = lacking E z labels -> new <> [] ->
  steps (Build_state E R T (Rows behind x y :: W))
        (Build_state (new ++ E) R (filter (fun g => negb (is_bound_of new g)) T)
           (filter (is_bound_of new) T ++ Rows behind x y :: W)).

Lemma in_not_among l these labels : In l (not_among these labels) <-> In l labels /\ ~ In l these.
Proof. unfold not_among. rewrite filter_In. destruct in_dec; intuition discriminate. Qed.

Lemma step_cases now :
  match step now with
  | inl next => steps now next
  | inr Accept => waiting now = []
  | inr Reject => exists m n, In (Sub m n) (waiting now) /\ clash m n = true
  | inr OutOfFuel => False
  end.
Proof.
  destruct now as [E R T [|[m n|behind x y] W]]; cbn [step]; [reflexivity|..].
  - destruct in_dec; [now constructor|]. destruct (clash m n) eqn:C; [simpl; eauto|now constructor].
  - set (labels := nodup _ _).
    assert (L : forall l, In l labels <-> In l (named E x ++ named E y) /\ ~ In l behind)
      by (intro; unfold labels; now rewrite nodup_In, in_not_among).
    destruct (lacking E y labels) eqn:Y; [destruct (lacking E x labels) eqn:X; [now apply Split|]|].
    + apply Expand with x labels; auto; [now intros ? ?%L|discriminate].
    + apply Expand with y labels; auto; [now intros ? ?%L|discriminate].
Qed.

Lemma in_replay g m n recorded : In g (replay m n recorded) <->
  exists o, In (o, m) recorded /\ g = Sub o n \/ In (n, o) recorded /\ g = Sub m o.
Proof.
  unfold replay. rewrite in_flat_map. split.
  - intros ([a b] & I & H). rewrite in_app_iff in H. cbn [fst snd] in H.
    do 2 destruct side_eq; simpl in H; intuition (subst; eauto).
  - intros (o & [(I & ->)|(I & ->)]); eexists; (split; [exact I|]); rewrite in_app_iff; cbn [fst snd];
      do 2 destruct side_eq; simpl; tauto.
Qed.

Lemma in_named E r l : In l (named E (Rho r)) <-> In (r, l) E.
Proof.
  cbn [named]. rewrite in_map_iff. setoid_rewrite filter_In. split.
  - intros ([q k] & <- & ? & K). cbn [fst] in K. now destruct path_eq as [<-|].
  - exists (r, l). cbn [fst]. now destruct path_eq.
Qed.

Lemma named_tail E x : incl (named E (tail x)) (named E x).
Proof. induction x; cbn [tail]; auto using incl_refl. now apply incl_tl. Qed.

Lemma rest_tail x : rest (tail x) = rest x.
Proof. now induction x. Qed.

(** At a label that it does not name, a row has its tail, however it is expanded later. *)
Lemma at_unnamed E x l : ~ In l (named E x) -> at_label E x l = rest x.
Proof.
  induction x; cbn [at_label rest]; auto; [now destruct in_dec|].
  simpl. destruct (Nat.eqb_spec l l0) as [->|]; tauto.
Qed.

Lemma at_tail E x l : ~ In l (named E x) -> forall D, at_label D (tail x) l = at_label D x l.
Proof. induction x; auto. simpl. destruct (Nat.eqb_spec l l0) as [->|]; intuition. Qed.

Lemma in_lacking E x labels r l :
  In (r, l) (lacking E x labels) <-> rest x = Rest r /\ In l labels /\ ~ In l (named E x).
Proof.
  unfold lacking. rewrite <- in_not_among. destruct (rest x); try (simpl; intuition discriminate).
  rewrite in_map_iff. split; [now intros (? & [= <- <-] & ?)|intros ([= <-] & ?); eauto].
Qed.

(** At a label that it is lined up on, a row has a real field, which no later expansion changes. *)
Lemma at_lined_up E x labels l : lined_up E x labels -> In l labels ->
  (forall r, at_label E x l <> Rest r) /\ forall D, incl E D -> at_label D x l = at_label E x l.
Proof.
  intros H I. assert (N : forall r, rest x = Rest r -> In l (named E x)).
  { intros r ?. destruct (in_dec Nat.eq_dec l (named E x)); auto.
    assert (K : In (r, l) (lacking E x labels)) by now apply in_lacking. now rewrite H in K. }
  clear H. induction x; cbn [at_label]; [|now split|].
  - specialize (N r eq_refl). destruct in_dec; [|tauto]. split; [discriminate|].
    intros D S. destruct in_dec as [|[]]; auto. now apply in_named, S, in_named.
  - destruct (Nat.eqb_spec l l0); [now split|]. apply IHx. intros r [|]%N; congruence || auto.
Qed.

Lemma at_untouched new E x l : named new x = [] -> at_label (new ++ E) x l = at_label E x l.
Proof.
  destruct x; [|reflexivity|discriminate]. cbn [at_label named]. intro H. now rewrite filter_app, map_app, H.
Qed.

Lemma in_filters {A} (f : A -> bool) xs x : In x xs <-> In x (filter f xs) \/ In x (filter (fun y => negb (f y)) xs).
Proof. rewrite !filter_In. destruct (f x); tauto. Qed.
