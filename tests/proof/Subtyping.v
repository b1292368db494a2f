(** Subtyping is a preorder, and can be shown by coinduction. *)

Require Import Statements.

Definition one_level (R : type -> type -> Prop) (a b : type) :=
  match a, b with
  | _, Top | Bot, _ | TInt, TInt => True
  | Fun a b, Fun c d => R c a /\ R b d
  | Row j r, Row k s => j = k /\ forall l, (fst (r l) = true -> fst (s l) = true) /\ R (snd (r l)) (snd (s l))
  | _, _ => False
  end.

Lemma sub_coind (R : type -> type -> Prop) :
  (forall a b, R a b -> one_level R a b) -> forall a b, R a b -> sub a b.
Proof.
  intros step. cofix again. intros a b H. apply step in H.
  destruct a, b; simpl in H; try contradiction; try (apply S_Top || apply S_Bot || apply S_Int).
  - apply S_Fun; apply again, H.
  - destruct H as (<- & H). apply S_Row; intro l; [apply H|apply again, H].
Qed.

Lemma sub_unfold a b : sub a b -> one_level sub a b.
Proof. destruct 1; simpl; auto; destruct a; exact I. Qed.

Lemma sub_refl a : sub a a.
Proof. apply (sub_coind eq); auto. intros [] ? <-; simpl; auto. Qed.

Lemma sub_trans a b c : sub a b -> sub b c -> sub a c.
Proof.
  intros. apply (sub_coind (fun a c => exists b, sub a b /\ sub b c)); eauto. clear.
  intros a c (b & H%sub_unfold & K%sub_unfold).
  destruct a, b, c; simpl in *; try tauto.
  - destruct H, K. eauto 6.
  - destruct H as (-> & H), K as (-> & K). split; auto. intro l. destruct (H l), (K l). eauto 6.
Qed.

Lemma field_refl f : sub_field f f.
Proof. split; auto using sub_refl. Qed.

Lemma field_trans f g h : sub_field f g -> sub_field g h -> sub_field f h.
Proof. intros [] []. split; eauto using sub_trans. Qed.

Lemma pair_sub flag a b : sub a b -> sub_field (flag, a) (flag, b).
Proof. now split. Qed.

Lemma below_abs f : sub_field f Abs.
Proof. split; [auto|constructor]. Qed.

Lemma row_iff k r s : sub (Row k r) (Row k s) <-> forall l, sub_field (r l) (s l).
Proof. split; [intros H%sub_unfold; apply H|intro H; constructor; apply H]. Qed.

#[export] Hint Resolve sub_refl field_refl pair_sub below_abs : core.
