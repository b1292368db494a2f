(** Optional fields and variants change nothing for a term of the paper.

    [embed] takes a derivation in the paper's system to one in the larger system. [erase] takes one back: it reads an
    optional field as [Abs], and any variant as an integer. Both keep subtyping. *)

Require Import Statements Subtyping.

CoFixpoint erase (a : type) : Paper.type :=
  match a with
  | Top => Paper.Top
  | Bot => Paper.Bot
  | TInt | Row Vnt _ => Paper.TInt
  | Fun a b => Paper.Fun (erase a) (erase b)
  | Row Rcd r => Paper.Rcd (fun l => if fst (r l) then None else Some (erase (snd (r l))))
  end.

Definition embed_row (r : label -> option Paper.type) l : field := match r l with Some a => (false, embed a) | None => Abs end.
Definition erase_row (r : label -> field) l := if fst (r l) then None else Some (erase (snd (r l))).

(** Coq unfolds a corecursive function only under a match. *)
Lemma embed_eq a : embed a = match a with
  | Paper.Top => Top | Paper.Bot => Bot | Paper.TInt => TInt
  | Paper.Fun a b => Fun (embed a) (embed b) | Paper.Rcd r => Row Rcd (embed_row r) end.
Proof.
  transitivity (match embed a with Top => Top | Bot => Bot | TInt => TInt | Fun a b => Fun a b | Row k r => Row k r end).
  - now destruct (embed a).
  - now destruct a.
Qed.

Lemma erase_eq a : erase a = match a with
  | Top => Paper.Top | Bot => Paper.Bot | TInt | Row Vnt _ => Paper.TInt
  | Fun a b => Paper.Fun (erase a) (erase b) | Row Rcd r => Paper.Rcd (erase_row r) end.
Proof.
  transitivity (match erase a with
    | Paper.Top => Paper.Top | Paper.Bot => Paper.Bot | Paper.TInt => Paper.TInt
    | Paper.Fun a b => Paper.Fun a b | Paper.Rcd r => Paper.Rcd r end).
  - now destruct (erase a).
  - now destruct a as [| | | |[]].
Qed.

Ltac open_embed := rewrite ?(embed_eq Paper.Top), ?(embed_eq Paper.Bot), ?(embed_eq Paper.TInt), ?(embed_eq (Paper.Fun _ _)), ?(embed_eq (Paper.Rcd _)) in *.
Ltac open_erase := rewrite ?(erase_eq Top), ?(erase_eq Bot), ?(erase_eq TInt), ?(erase_eq (Fun _ _)), ?(erase_eq (Row _ _)) in *.

(** ** Subtyping *)

Definition paper_level (R : Paper.type -> Paper.type -> Prop) (a b : Paper.type) :=
  match a, b with
  | _, Paper.Top | Paper.Bot, _ | Paper.TInt, Paper.TInt => True
  | Paper.Fun a b, Paper.Fun c d => R c a /\ R b d
  | Paper.Rcd r, Paper.Rcd s => forall l, match r l, s l with _, None => True | Some a, Some b => R a b | _, _ => False end
  | _, _ => False
  end.

Lemma paper_coind (R : Paper.type -> Paper.type -> Prop) :
  (forall a b, R a b -> paper_level R a b) -> forall a b, R a b -> Paper.sub a b.
Proof.
  intros step. cofix again. intros a b H. apply step in H.
  destruct a, b; simpl in H; try contradiction; try (apply Paper.S_Top || apply Paper.S_Bot || apply Paper.S_Int).
  - apply Paper.S_Fun; apply again, H.
  - apply Paper.S_Depth. intro l. specialize (H l). destruct (row l), (row0 l); try contradiction; constructor. apply again, H.
Qed.

Lemma paper_field_refl f : Paper.sub_field f f.
Proof.
  destruct f; constructor. apply (paper_coind eq); auto.
  intros [] ? <-; simpl; auto. intro l. now destruct (row l).
Qed.

Lemma embed_sub a b : Paper.sub a b -> sub (embed a) (embed b).
Proof.
  intro. apply (sub_coind (fun x y => y = Top \/ exists a b, x = embed a /\ y = embed b /\ Paper.sub a b)); eauto 6. clear.
  intros x y [->|(a & b & -> & -> & H)]; [now destruct x|].
  destruct H; open_embed.
  - now destruct (embed a).
  - now destruct (embed a).
  - exact I.
  - split; eauto 6.
  - split; auto. intro l. unfold embed_row. destruct (H l); simpl; eauto 7.
Qed.

Lemma erase_sub a b : sub a b -> Paper.sub (erase a) (erase b).
Proof.
  intro. apply (paper_coind (fun x y => exists a b, x = erase a /\ y = erase b /\ sub a b)); eauto. clear.
  intros x y (a & b & -> & -> & H). destruct H as [| | | |[] r s flags contents]; open_erase; try exact I.
  - now destruct (erase a).
  - now destruct (erase a).
  - split; eauto.
  - intro l. unfold erase_row. specialize (flags l). destruct (fst (r l)), (fst (s l)); eauto. now discriminate flags.
Qed.

Lemma erase_embed a : Paper.sub (erase (embed a)) a.
Proof.
  apply (paper_coind (fun x y => x = erase (embed y) \/ y = erase (embed x))); auto. clear.
  intros x y [-> | ->]; [destruct y|destruct x]; open_embed; open_erase; simpl; auto.
  all: intro l; unfold erase_row, embed_row; destruct (row l); simpl; auto.
Qed.

(** ** Typing *)

(** The image of a scheme, and of a context, under a map of types. *)
Definition image {A B} (f : A -> B) (s : A -> Prop) (b : B) := exists a, s a /\ b = f a.
Definition maps {A B} (f : A -> B) (G : name -> A -> Prop) (H : name -> B -> Prop) := forall x a, G x a -> H x (f a).

Lemma maps_eq {A B} (f : A -> B) G H x a : maps f G H -> maps f (set G x (eq a)) (set H x (eq (f a))).
Proof. intros M y b. unfold set. destruct (y =? x); [now intros ->|apply M]. Qed.

Lemma maps_image {A B} (f : A -> B) G H x s : maps f G H -> maps f (set G x s) (set H x (image f s)).
Proof. intros M y b. unfold set. destruct (y =? x); [now exists b|apply M]. Qed.

Lemma in_image {A B} (f : A -> B) (s : A -> Prop) a : s a -> image f s (f a).
Proof. now exists a. Qed.

#[local] Hint Resolve maps_eq maps_image in_image paper_field_refl : core.

Lemma embed_typed G t a : Paper.typed G t a -> forall H, maps embed G H -> typed H t (embed a).
Proof.
  induction 1; intros K M; open_embed.
  - constructor.
  - constructor. auto.
  - constructor. auto.
  - eapply T_App; auto.
  - constructor.
  - eapply T_Sub; [apply T_Ext; auto|]. apply row_iff. intro k. unfold embed_row, set. now destruct (k =? l).
  - eapply T_Proj; auto. unfold embed_row. now rewrite H0.
  - apply T_Let with (image embed s) (embed a); auto. intros ? (? & ? & ->). auto.
  - apply T_LetRec with (image embed s) (embed a); auto. intros ? (? & ? & ->). auto.
  - constructor; auto.
  - eapply T_Sub; [apply T_Restrict; auto|]. apply row_iff. intro k. unfold embed_row, set. now destruct (k =? l).
  - eapply T_Sub; auto using embed_sub.
Qed.

Lemma erase_typed G t a : typed G t a -> of_the_paper t -> forall H, maps erase G H -> Paper.typed H t (erase a).
Proof.
  induction 1; simpl; intros P K M; try contradiction; open_erase; try destruct P.
  - constructor.
  - constructor. auto.
  - constructor. auto.
  - eapply Paper.T_App; auto.
  - constructor.
  - eapply Paper.T_Sub; [apply Paper.T_Ext; auto|]. constructor. intro k. unfold erase_row, set. now destruct (k =? l).
  - eapply Paper.T_Proj; auto. unfold erase_row. now rewrite H0.
  - apply Paper.T_Let with (image erase s) (erase a); auto. intros ? (? & ? & ->). auto.
  - apply Paper.T_LetRec with (image erase s) (erase a); auto. intros ? (? & ? & ->). auto.
  - constructor; auto.
  - eapply Paper.T_Sub; [apply Paper.T_Restrict; auto|]. constructor. intro k. unfold erase_row, set. now destruct (k =? l).
  - eapply Paper.T_Sub; auto using erase_sub.
Qed.

Lemma same_types : conservative.
Proof.
  intros t P.
  assert (back : forall b, typed nothing t b -> Paper.closed_typed t (erase b)) by (intros; eapply erase_typed; eauto; now red).
  split; [split|eauto].
  - intro. eapply embed_typed; eauto. now red.
  - intro. eapply Paper.T_Sub; [now apply back; eauto|apply erase_embed].
Qed.
