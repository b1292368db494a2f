(** Subtyping is a preorder, and can be shown by coinduction. *)

Require Import Statements.

Definition on_fields (R : type -> type -> Prop) (f g : field) :=
  match f, g with _, None => True | Some a, Some b => R a b | None, Some _ => False end.

Definition one_level (R : type -> type -> Prop) (a b : type) :=
  match a, b with
  | _, Top | Bot, _ | TInt, TInt => True
  | Fun a b, Fun c d => R c a /\ R b d
  | Rcd r, Rcd s => forall l, on_fields R (r l) (s l)
  | _, _ => False
  end.

Lemma sub_coind (R : type -> type -> Prop) :
  (forall a b, R a b -> one_level R a b) -> forall a b, R a b -> sub a b.
Proof.
  intros step. cofix again. intros a b H. apply step in H.
  destruct a, b; simpl in H; try contradiction; try (apply S_Top || apply S_Bot || apply S_Int).
  - apply S_Fun; apply again, H.
  - apply S_Depth. intro l. specialize (H l).
    destruct (row l), (row0 l); simpl in H; try contradiction; constructor. apply again, H.
Qed.

Lemma field_iff f g : sub_field f g <-> on_fields sub f g.
Proof.
  split.
  - destruct 1 as [[]|]; simpl; auto.
  - destruct f, g; simpl; try contradiction; constructor; auto.
Qed.

Lemma sub_unfold a b : sub a b -> one_level sub a b.
Proof.
  destruct 1; simpl; auto; try (destruct a; exact I). intro. now apply field_iff.
Qed.

Lemma sub_refl a : sub a a.
Proof.
  apply (sub_coind eq); auto. intros [] ? <-; simpl; auto. intro l. destruct (row l); simpl; auto.
Qed.

Lemma sub_trans a b c : sub a b -> sub b c -> sub a c.
Proof.
  intros. apply (sub_coind (fun a c => exists b, sub a b /\ sub b c)); eauto. clear.
  intros a c (b & H%sub_unfold & K%sub_unfold).
  destruct a, b, c; simpl in *; try tauto.
  - destruct H, K. eauto 6.
  - intro l. specialize (H l). specialize (K l). destruct (row l), (row0 l), (row1 l); simpl in *; eauto; tauto.
Qed.

Lemma field_refl f : sub_field f f.
Proof. destruct f; constructor. apply sub_refl. Qed.

Lemma field_trans f g h : sub_field f g -> sub_field g h -> sub_field f h.
Proof. rewrite !field_iff. destruct f, g, h; simpl; eauto using sub_trans; tauto. Qed.

Lemma pre_iff a b : sub_field (Pre a) (Pre b) <-> sub a b.
Proof. apply field_iff. Qed.

#[export] Hint Resolve sub_refl field_refl : core.
