(** A closed set of bounds with no clash has a solution.

    Each side is read as the tree of all that lies below it and above it. That reading is monotone, and for a
    constructor it is the constructor of its children's readings. *)

Require Import Statements Subtyping.

Inductive key := Argument | Result | Content | Label (l : label).

Definition child (E : expansions) (k : key) (n : side) : list side :=
  match k, n with
  | Argument, Ty (SFun a _) | Result, Ty (SFun _ a) | Content, Fld (Pair _ a) => [Ty a]
  | Label l, Ty (SRow _ x) => [at_label E x l]
  | _, _ => []
  end.

(** The set has all that follows from it, at every label. *)
Definition closed (E : expansions) (cs : list (side * side)) :=
  (forall m n k c d, In (m, n) cs -> In c (child E k m) -> In d (child E k n) ->
     In (match k with Argument => (d, c) | _ => (c, d) end) cs) /\
  (forall m n o, In (m, n) cs -> In (n, o) cs -> In (m, o) cs).

(** What a type starts with. These form a flat lattice, in which a variable counts as the least. *)
Inductive head := HBot | HInt | HFun | HRcd | HVnt | HTop.

Definition head_of (n : side) :=
  match n with
  | Ty STop => HTop | Ty SInt => HInt | Ty (SFun _ _) => HFun | Ty (SRow Rcd _) => HRcd | Ty (SRow Vnt _) => HVnt
  | _ => HBot
  end.

Definition join (g h : head) :=
  match g, h with
  | HBot, h | h, HBot => h
  | HInt, HInt | HFun, HFun | HRcd, HRcd | HVnt, HVnt => g
  | _, _ => HTop
  end.

Definition under (g h : head) := join g h = h.
Definition joined (ns : list side) := fold_right (fun n => join (head_of n)) HBot ns.

Lemma joined_under ns h : under (joined ns) h <-> forall n, In n ns -> under (head_of n) h.
Proof.
  rewrite <- Forall_forall. induction ns as [|n ns IH]; [split; [constructor|reflexivity]|].
  rewrite Forall_cons_iff, <- IH. unfold under. simpl. now destruct (head_of n), (joined ns), h.
Qed.

Lemma under_joined n ns : In n ns -> under (head_of n) (joined ns).
Proof. apply joined_under. now destruct (joined ns). Qed.

Definition flagged (ns : list side) := existsb (fun n => match n with Fld (Pair flag _) => flag | _ => false end) ns.

Definition same (a b : type) := sub a b /\ sub b a.
Definition same_field (f g : field) := sub_field f g /\ sub_field g f.

Scheme syntax_mutual := Induction for syntax Sort Prop
with member_mutual := Induction for member Sort Prop
with row_mutual := Induction for row Sort Prop.

Section Model.
Variables (E : expansions) (cs : list (side * side)).
Hypothesis is_closed : closed E cs.
Hypothesis no_clash : forall m n, In (m, n) cs -> clash m n = false.

(** [le true m n] is [m ≤ n], and [le false] its converse. *)
Definition le (forwards : bool) m n := m = n \/ In (if forwards then (m, n) else (n, m)) cs.

(** Some sides, with all that is below them (if [forwards]) or above them. *)
Definition beyond (forwards : bool) (ns : list side) : list side :=
  ns ++ flat_map (fun c : side * side => let (m, n) := if forwards then c else (snd c, fst c) in
                                         if in_dec side_eq n ns then [m] else []) cs.

Lemma in_beyond d m ns : In m (beyond d ns) <-> exists n, In n ns /\ le d m n.
Proof.
  unfold beyond, le. rewrite in_app_iff, in_flat_map. split.
  - intros [|([x y] & ? & K)]; [eauto|].
    destruct d; cbn [fst snd] in K; destruct in_dec; simpl in K; intuition subst; eauto.
  - intros (n & ? & [->|K]); [auto|]. right. eexists. split; [exact K|].
    destruct d; cbn [fst snd]; destruct in_dec; simpl; tauto.
Qed.

Lemma le_trans d m n o : le d m n -> le d n o -> le d m o.
Proof. destruct is_closed as (_ & T). intros [->|] [<-|]; unfold le; auto. destruct d; eauto. Qed.

Lemma in_around d m n : In m (beyond d [n]) <-> le d m n.
Proof. rewrite in_beyond. simpl. split; [now intros (? & [<-|[]] & ?)|eauto]. Qed.

Definition inside d k ns := beyond d (flat_map (child E k) ns).

Lemma inside_mono d k ms ns : incl ms ns -> incl (inside d k ms) (inside d k ns).
Proof.
  intros H m (c & (n & ? & ?)%in_flat_map & ?)%in_beyond. apply in_beyond. exists c. rewrite in_flat_map. eauto.
Qed.

(** One layer of a tree, and one field, where [tree] reads the children. *)
Definition slot (tree : list side -> list side -> type) lower upper : field :=
  (flagged lower, tree (inside true Content lower) (inside false Content upper)).

Definition layer (tree : list side -> list side -> type) lower upper : type :=
  let row l := slot tree (inside true (Label l) lower) (inside false (Label l) upper) in
  match joined lower with
  | HBot => Bot
  | HInt => TInt
  | HFun => Fun (tree (inside true Argument upper) (inside false Argument lower))
                (tree (inside true Result lower) (inside false Result upper))
  | HRcd => Row Rcd row
  | HVnt => Row Vnt row
  | HTop => Top
  end.

CoFixpoint tree (lower upper : list side) : type := layer tree lower upper.

Lemma tree_unfold lower upper : tree lower upper = layer tree lower upper.
Proof.
  assert (H : forall a, a = match a with Top => Top | Bot => Bot | TInt => TInt | Fun a b => Fun a b | Row k r => Row k r end)
    by now intros [].
  rewrite (H (tree lower upper)). simpl. unfold layer. now destruct (joined lower).
Qed.

Lemma flagged_mono ms ns : incl ms ns -> flagged ms = true -> flagged ns = true.
Proof. intros I (n & ? & ?)%existsb_exists. apply existsb_exists. eauto. Qed.

Lemma tree_mono l1 u1 l2 u2 : incl l1 l2 -> incl u2 u1 -> sub (tree l1 u1) (tree l2 u2).
Proof.
  intros. apply (sub_coind (fun a b => exists l1 u1 l2 u2, a = tree l1 u1 /\ b = tree l2 u2 /\ incl l1 l2 /\ incl u2 u1)); [|eauto 8].
  clear. intros ? ? (l1 & u1 & l2 & u2 & -> & -> & L & U). rewrite (tree_unfold l1), (tree_unfold l2). unfold layer.
  assert (M : under (joined l1) (joined l2)) by (apply joined_under; auto using under_joined).
  destruct (joined l1), (joined l2); try discriminate M; simpl; repeat split;
    try (do 4 eexists; repeat split); try apply flagged_mono; auto using inside_mono.
Qed.

Lemma slot_mono l1 u1 l2 u2 : incl l1 l2 -> incl u2 u1 -> sub_field (slot tree l1 u1) (slot tree l2 u2).
Proof. split; simpl; [now apply flagged_mono|auto using tree_mono, inside_mono]. Qed.

Definition reading (a : syntax) := tree (beyond true [Ty a]) (beyond false [Ty a]).
Definition field_reading (n : side) := slot tree (beyond true [n]) (beyond false [n]).

Lemma reading_mono a b : In (Ty a, Ty b) cs -> sub (reading a) (reading b).
Proof.
  intro. apply tree_mono; intros o ?%in_around; apply in_around; eapply le_trans; eauto; now right.
Qed.

(** With no clash, what is below a constructor adds nothing to its head, nor to a field's flag. *)
Lemma joined_own a : (forall v, a <> SVar v) -> joined (beyond true [Ty a]) = head_of (Ty a).
Proof.
  intro N. assert (A : under (head_of (Ty a)) (joined (beyond true [Ty a]))) by (apply under_joined, in_around; now left).
  assert (B : under (joined (beyond true [Ty a])) (head_of (Ty a))).
  { apply joined_under. intros n [->|C%no_clash]%in_around; [now destruct (head_of (Ty a))|].
    destruct a as [v| | | | |[]]; [now destruct (N v)|..]; now destruct n as [[| | | | |[]]| | |]. }
  now destruct (joined _), (head_of (Ty a)).
Qed.

Lemma flagged_own flag a : flagged (beyond true [Fld (Pair flag a)]) = flag.
Proof.
  destruct flag; [reflexivity|]. apply not_true_is_false.
  intros (n & [->|C%no_clash]%in_around & H)%existsb_exists; [discriminate|]. now destruct n as [|[|[]]| |].
Qed.

Definition turned (k : key) (d : bool) := match k with Argument => negb d | _ => d end.

Lemma inside_own d k n c : child E k n = [c] ->
  incl (inside (turned k d) k (beyond d [n])) (beyond (turned k d) [c]) /\
  incl (beyond (turned k d) [c]) (inside (turned k d) k (beyond d [n])).
Proof.
  intros C. split; intro m; unfold inside; rewrite in_around, in_beyond.
  - intros (e & (o & O%in_around & I)%in_flat_map & ?). eapply le_trans; [eassumption|]. destruct O as [->|O].
    + rewrite C in I. destruct I as [<-|[]]. now left.
    + right. assert (J : In c (child E k n)) by (rewrite C; now left).
      destruct d; [pose proof (proj1 is_closed _ _ _ _ _ O I J)|pose proof (proj1 is_closed _ _ _ _ _ O J I)]; now destruct k.
  - exists c. split; auto. apply in_flat_map. exists n. rewrite C, in_around. split; now left.
Qed.

Definition solution : assignment :=
  fun p => Build_values (reading (SVar p)) (field_reading (Fld (Theta p))) (fun l => field_reading (at_label E (Rho p) l)).

Lemma meaning_reading a : same (meaning solution a) (reading a).
Proof.
  induction a using syntax_mutual with
    (P0 := fun f => same_field (member_meaning solution f) (field_reading (Fld f)))
    (P1 := fun x => forall l, same_field (row_meaning solution x l) (field_reading (at_label E x l)));
    cbn [meaning member_meaning row_meaning]; try (now split);
    try (unfold reading; rewrite tree_unfold; unfold layer; rewrite joined_own by discriminate; cbn [head_of]);
    try (now split).
  - pose proof (fun d => inside_own d Argument (Ty (SFun a1 a2)) _ eq_refl) as A.
    pose proof (fun d => inside_own d Result (Ty (SFun a1 a2)) _ eq_refl) as B.
    destruct (A true), (A false), (B true), (B false), IHa1, IHa2.
    split; constructor; [eapply sub_trans; [|eassumption]|eapply sub_trans; [eassumption|]
                        |eapply sub_trans; [eassumption|]|eapply sub_trans; [|eassumption]]; now apply tree_mono.
  - pose proof (fun d l => inside_own d (Label l) (Ty (SRow k x)) _ eq_refl) as A.
    destruct k; split; apply row_iff; intro l; destruct (A true l), (A false l), (IHa l) as (B & C).
    1, 3: eapply field_trans; [exact B|]; now apply slot_mono.
    all: eapply field_trans; [|exact C]; now apply slot_mono.
  - unfold field_reading, slot. rewrite flagged_own.
    pose proof (fun d => inside_own d Content (Fld (Pair flag a)) _ eq_refl) as A. destruct (A true), (A false), IHa.
    split; apply pair_sub; [eapply sub_trans; [eassumption|]|eapply sub_trans; [|eassumption]]; now apply tree_mono.
  - auto.
  - intro j. unfold set. cbn [at_label]. destruct (j =? l); auto.
Qed.

Lemma solution_solves given : (forall a b, In (a, b) given -> In (Ty a, Ty b) cs) -> solves solution given.
Proof.
  intro H. apply Forall_forall. intros [a b] I.
  eapply sub_trans; [apply meaning_reading|]. eapply sub_trans; [|apply meaning_reading]. auto using reading_mono.
Qed.

End Model.
