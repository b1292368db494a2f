(** Each statement of [Statements.v], proved under its own name. *)

Require Import Statements Subtyping Safety Generation Preservation Closure Termination Conservative.

Theorem T_Rcd : T_Rcd.
Proof. intros G fields types. induction 1 as [|f g ? ? (E & ?)]; simpl; [|rewrite E]; now constructor. Qed.

Theorem safety : safety.
Proof. exact never_stuck. Qed.

Theorem step_keeps_solutions : step_keeps_solutions.
Proof. exact step_keeps. Qed.

Theorem clash_has_no_solution : clash_has_no_solution.
Proof. exact clash_fails. Qed.

Theorem accepted_has_a_solution : accepted_has_a_solution.
Proof. exact accept_solvable. Qed.

Theorem principality : principality.
Proof. exact types_are_solutions. Qed.

Theorem soundness : soundness.
Proof. intros fuel t (s & ?)%accept_solvable. eexists. apply principality. eauto. Qed.

Theorem completeness : completeness.
Proof. intros fuel t a R (s & S & _)%principality. exact (reject_unsolvable _ _ _ R S). Qed.

Theorem termination : termination.
Proof. intro. apply solver_terminates. Qed.

Theorem conservative : conservative.
Proof. exact same_types. Qed.

Theorem the_papers_example_is_an_integer : the_papers_example_is_an_integer.
Proof.
  split; [|now vm_compute].
  eapply T_Proj with (r := set (set (fun _ => Abs) 0 (Pre TInt)) 1 (Pre TInt)); [|reflexivity].
  eapply T_App; [apply T_Abs|]; apply T_Ext; now constructor.
Qed.

Theorem a_missing_field_is_stuck : a_missing_field_is_stuck.
Proof. split; [|now vm_compute]. intros a H. now apply (safety _ _ 9) in H. Qed.

Theorem polymorphism_and_recursive_types : polymorphism_and_recursive_types.
Proof. split; [|apply (soundness 999)]; now vm_compute. Qed.

Theorem a_default_needs_an_exact_record : a_default_needs_an_exact_record.
Proof. split; [|split; [|intro; apply (completeness 999)]]; now vm_compute. Qed.

Theorem another_tag_needs_a_catch_all : another_tag_needs_a_catch_all.
Proof. now vm_compute. Qed.

Theorem both_sides_are_expanded_and_the_tails_related : both_sides_are_expanded_and_the_tails_related.
Proof. now vm_compute. Qed.

Theorem only_what_is_lacking_is_expanded : only_what_is_lacking_is_expanded.
Proof. now vm_compute. Qed.
