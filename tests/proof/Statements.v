(** * The paper's calculus, and what is proved of it

    This file has every definition that the theorems rest on, and no proof.
    [Theorems.v] proves each statement at the end under the same name. *)

From Coq Require Export List Arith Bool.
Export ListNotations.

Definition name := nat.
Definition label := nat.

(** [f], but with [v] at [k]. *)
Definition set {A} (f : nat -> A) (k : nat) (v : A) : nat -> A :=
  fun j => if j =? k then v else f j.

(** ** Terms *)

Inductive term :=
| Int (n : nat)
| Add (t u : term)
| Var (x : name)
| Lam (x : name) (t : term)
| App (t u : term)
| Empty                                     (* {} *)
| Ext (t : term) (l : label) (u : term)     (* t with {l = u} *)
| Proj (t : term) (l : label)
| Without (t : term) (l : label)            (* not in the paper *)
| Let (x : name) (t u : term)
| LetRec (x : name) (t u : term).

(** [{l = t; …}] is the empty record, extended. *)
Definition literal (fields : list (label * term)) : term :=
  fold_right (fun f rest => Ext rest (fst f) (snd f)) Empty fields.

(** ** Evaluation, by name *)

Inductive thunk :=
| Delay (t : term) (e : name -> option thunk)
| Knot (x : name) (t : term) (e : name -> option thunk).

Inductive result :=
| Number (n : nat)
| Closure (x : name) (t : term) (e : name -> option thunk)
| Fields (f : label -> option thunk)
| Stuck
| Running.

Definition force (eval : (name -> option thunk) -> term -> result) (d : option thunk) :=
  match d with
  | Some (Delay t e) => eval e t
  | Some (Knot x t e) => eval (set e x d) t
  | None => Stuck
  end.

Definition bad (r : result) := match r with Running => Running | _ => Stuck end.

Fixpoint eval (fuel : nat) (e : name -> option thunk) (t : term) : result :=
  match fuel with 0 => Running | S fuel =>
    let go := eval fuel in
    match t with
    | Int n => Number n
    | Add t u =>
      match go e t with
      | Number m => match go e u with Number n => Number (m + n) | r => bad r end
      | r => bad r
      end
    | Var x => force go (e x)
    | Lam x t => Closure x t e
    | App t u => match go e t with Closure x b c => go (set c x (Some (Delay u e))) b | r => bad r end
    | Empty => Fields (fun _ => None)
    | Ext t l u => match go e t with Fields f => Fields (set f l (Some (Delay u e))) | r => bad r end
    | Proj t l => match go e t with Fields f => force go (f l) | r => bad r end
    | Without t l => match go e t with Fields f => Fields (set f l None) | r => bad r end
    | Let x t u => go (set e x (Some (Delay t e))) u
    | LetRec x t u => go (set e x (Some (Knot x t e))) u
    end
  end.

(** ** Types

    A type is a tree that may be infinite, so a recursive type is its own unfolding. A row gives
    every label a field, so the paper's two equivalences of rows are equalities. *)

CoInductive type := Top | Bot | TInt | Fun (a b : type) | Rcd (row : label -> option type).
Notation field := (option type).
Notation Pre := (@Some type).
Notation Abs := (@None type).

CoInductive sub : type -> type -> Prop :=
| S_Top a : sub a Top
| S_Bot a : sub Bot a
| S_Int : sub TInt TInt
| S_Fun a b c d : sub c a -> sub b d -> sub (Fun a b) (Fun c d)
| S_Depth r s : (forall l, sub_field (r l) (s l)) -> sub (Rcd r) (Rcd s)     (* with S-Rcd *)
with sub_field : field -> field -> Prop :=
| S_Ignore f : sub_field f Abs
| S_Pre a b : sub a b -> sub_field (Pre a) (Pre b).

(** A scheme is the set of its instances. *)
Definition context := name -> type -> Prop.
Definition nothing : context := fun _ _ => False.

Inductive typed : context -> term -> type -> Prop :=
| T_Int G n : typed G (Int n) TInt
| T_Add G t u : typed G t TInt -> typed G u TInt -> typed G (Add t u) TInt
| T_Var (G : context) x a : G x a -> typed G (Var x) a
| T_Abs G x t a b : typed (set G x (eq a)) t b -> typed G (Lam x t) (Fun a b)
| T_App G t u a b : typed G t (Fun a b) -> typed G u a -> typed G (App t u) b
| T_Empty G : typed G Empty (Rcd (fun _ => Abs))
| T_Ext G t l u r a : typed G t (Rcd r) -> typed G u a -> typed G (Ext t l u) (Rcd (set r l (Pre a)))
| T_Proj G t l r a : typed G t (Rcd r) -> r l = Pre a -> typed G (Proj t l) a
| T_Restrict G t l r : typed G t (Rcd r) -> typed G (Without t l) (Rcd (set r l Abs))
| T_Let G x t u (s : type -> Prop) a b :
  s a -> (forall a, s a -> typed G t a) -> typed (set G x s) u b -> typed G (Let x t u) b
| T_LetRec G x t u (s : type -> Prop) a b :
  s a -> (forall a, s a -> typed (set G x (eq a)) t a) -> typed (set G x s) u b -> typed G (LetRec x t u) b
| T_Sub G t a b : typed G t a -> sub a b -> typed G t b.

(** The paper's rule for literals follows from those. *)
Definition T_Rcd := forall G fields types,
  Forall2 (fun f g => fst f = fst g /\ typed G (snd f) (snd g)) fields types ->
  typed G (literal fields) (Rcd (fold_right (fun g r => set r (fst g) (Pre (snd g))) (fun _ => Abs) types)).

(** ** Constraints

    A subterm's fresh type variable and fresh row variable are both named by its path. Expanding
    the row variable [r] by the label [l] gives the field variable [At r l]. *)

Definition path := list nat.

Inductive syntax :=
| SVar (v : path) | SInt | SFun (a b : syntax)
| SEmpty                                       (* {Abs} *)
| SOpen (r : path)                             (* {l: θ; r}, with [At r l] for θ *)
| SWith (l : label) (a : syntax) (r : path)    (* {l: Pre a; r} *)
| SWithout (l : label) (r : path).             (* {l: Abs; r} *)

(** A type stands for its present field, as in rowsub's traces. *)
Inductive side := Ty (a : syntax) | Absent | At (r : path) (l : label).
Definition constraint := (side * side)%type.
Definition assignment := path -> type * (label -> field).

Fixpoint meaning (s : assignment) (a : syntax) : type :=
  match a with
  | SVar v => fst (s v)
  | SInt => TInt
  | SFun a b => Fun (meaning s a) (meaning s b)
  | SEmpty => Rcd (fun _ => Abs)
  | SOpen r => Rcd (snd (s r))
  | SWith l a r => Rcd (set (snd (s r)) l (Pre (meaning s a)))
  | SWithout l r => Rcd (set (snd (s r)) l Abs)
  end.

Definition side_meaning (s : assignment) (n : side) : field :=
  match n with Ty a => Pre (meaning s a) | Absent => Abs | At r l => snd (s r) l end.

Definition holds s (c : constraint) := sub_field (side_meaning s (fst c)) (side_meaning s (snd c)).
Definition solves s := Forall (holds s).

(** A name stands for a way to make a fresh instance: a [let] is typed again at each use. *)
Definition maker := path -> syntax * list constraint.
Definition just (a : syntax) : maker := fun _ => (a, []).
Definition unbound : maker := fun _ => (SInt, [(Absent, Ty SInt)]).

Fixpoint generate (G : name -> maker) (t : term) (p : path) : syntax * list constraint :=
  let left (m : maker) := m (p ++ [0]) in
  let right (m : maker) := m (p ++ [1]) in
  match t with
  | Int _ => (SInt, [])
  | Add t u =>
    let (a, c) := left (generate G t) in let (b, d) := right (generate G u) in
    (SInt, (Ty a, Ty SInt) :: (Ty b, Ty SInt) :: c ++ d)
  | Var x => G x p
  | Lam x t => let (b, c) := left (generate (set G x (just (SVar p))) t) in (SFun (SVar p) b, c)
  | App t u =>
    let (a, c) := left (generate G t) in let (b, d) := right (generate G u) in
    (SVar p, (Ty a, Ty (SFun b (SVar p))) :: c ++ d)
  | Empty => (SEmpty, [])
  | Ext t l u =>
    let (a, c) := left (generate G t) in let (b, d) := right (generate G u) in
    (SWith l b p, (Ty a, Ty (SOpen p)) :: c ++ d)
  | Proj t l => let (a, c) := left (generate G t) in (SVar p, (Ty a, Ty (SWith l (SVar p) p)) :: c)
  | Without t l => let (a, c) := left (generate G t) in (SWithout l p, (Ty a, Ty (SOpen p)) :: c)
  | Let x t u =>
    let (_, c) := left (generate G t) in let (b, d) := right (generate (set G x (generate G t)) u) in
    (b, c ++ d)
  | LetRec x t u =>
    let m q := let (a, c) := generate (set G x (just (SVar q))) t (q ++ [0]) in (SVar q, (Ty a, Ty (SVar q)) :: c) in
    let (_, c) := left m in let (b, d) := right (generate (set G x m) u) in
    (b, c ++ d)
  end.

(** ** The solver *)

Definition side_eq (m n : side) : {m = n} + {m <> n}.
Proof. repeat decide equality. Defined.
Definition constraint_eq (c d : constraint) : {c = d} + {c <> d}.
Proof. decide equality; apply side_eq. Defined.

Inductive key := Argument | Result | Label (l : label).

(** A row that does not name a label is expanded by it, on whichever side it stands. *)
Definition child (k : key) (n : side) : list side :=
  match k, n with
  | Argument, Ty (SFun a _) | Result, Ty (SFun _ a) => [Ty a]
  | Label _, Ty SEmpty => [Absent]
  | Label l, Ty (SOpen r) => [At r l]
  | Label l, Ty (SWith own a r) => [set (At r) own (Ty a) l]
  | Label l, Ty (SWithout own r) => [set (At r) own Absent l]
  | _, _ => []
  end.

Definition keys (labels : list label) := Argument :: Result :: map Label labels.

Definition decompose labels (c : constraint) : list constraint :=
  flat_map (fun k => match k with
                     | Argument => list_prod (child k (snd c)) (child k (fst c))
                     | _ => list_prod (child k (fst c)) (child k (snd c))
                     end) (keys labels).

(** A new bound meets each opposite bound that has been recorded. *)
Definition replay (c : constraint) (recorded : list constraint) : list constraint :=
  flat_map (fun d => (if side_eq (snd d) (fst c) then [(fst d, snd c)] else [])
                  ++ (if side_eq (snd c) (fst d) then [(fst c, snd d)] else [])) recorded.

(** 0 is no constructor. *)
Definition head (n : side) : nat :=
  match n with Ty (SVar _) | Absent | At _ _ => 0 | Ty SInt => 1 | Ty (SFun _ _) => 2 | Ty _ => 3 end.

Definition clash (c : constraint) : bool :=
  match c with
  | (Absent, Ty _) => true
  | (m, n) => negb ((head m =? 0) || (head n =? 0) || (head m =? head n))
  end.

Inductive verdict := Accept | Reject | OutOfFuel.

Fixpoint solve (fuel : nat) labels (recorded waiting : list constraint) : verdict :=
  match fuel, waiting with
  | 0, _ => OutOfFuel
  | _, [] => Accept
  | S fuel, c :: rest =>
    if in_dec constraint_eq c recorded then solve fuel labels recorded rest
    else if clash c then Reject
    else solve fuel labels (c :: recorded) (decompose labels c ++ replay c recorded ++ rest)
  end.

Fixpoint labels_of (a : syntax) : list label :=
  match a with
  | SFun a b => labels_of a ++ labels_of b
  | SWith l a _ => l :: labels_of a
  | SWithout l _ => [l]
  | _ => []
  end.

Definition side_labels (n : side) := match n with Ty a => labels_of a | Absent => [] | At _ l => [l] end.
Definition all_labels (cs : list constraint) := flat_map (fun c => side_labels (fst c) ++ side_labels (snd c)) cs.

Definition inferred (t : term) := generate (fun _ => unbound) t [].

Definition infer (fuel : nat) (t : term) : verdict :=
  let cs := snd (inferred t) in solve fuel (nodup Nat.eq_dec (all_labels cs)) [] cs.

Definition closed labels (cs : list constraint) :=
  (forall c, In c cs -> incl (decompose labels c) cs) /\
  (forall m n o, In (m, n) cs -> In (n, o) cs -> In (m, o) cs).

(** ** The statements *)

Definition safety := forall t a fuel, typed nothing t a -> eval fuel (fun _ => None) t <> Stuck.

Definition step_keeps_solutions := forall s labels c recorded rest,
  solves s (recorded ++ c :: rest) <->
  solves s ((c :: recorded) ++ decompose labels c ++ replay c recorded ++ rest).

Definition clash_has_no_solution := forall s c, clash c = true -> ~ holds s c.

Definition closed_has_a_solution := forall labels cs,
  closed labels cs -> (forall c, In c cs -> clash c = false) -> incl (all_labels cs) labels ->
  exists s, solves s cs.

Definition soundness := forall fuel t, infer fuel t = Accept -> exists a, typed nothing t a.

Definition completeness := forall fuel t a, infer fuel t = Reject -> ~ typed nothing t a.

Definition principality := forall t a,
  typed nothing t a <-> exists s, solves s (snd (inferred t)) /\ sub (meaning s (fst (inferred t))) a.

Definition termination := forall t, exists fuel, infer fuel t <> OutOfFuel.

(** ** They are not empty *)

(** [((λr. r with {y = 2}) {x = 1}).x], with 0 for x and 1 for y. *)
Definition papers_example := Proj (App (Lam 0 (Ext (Var 0) 1 (Int 2))) (literal [(0, Int 1)])) 0.
Definition missing_field := Proj (literal [(0, Int 1)]) 1.

Definition the_papers_example_is_an_integer :=
  typed nothing papers_example TInt /\ eval 9 (fun _ => None) papers_example = Number 1 /\
  infer 999 papers_example = Accept.

Definition a_missing_field_is_stuck :=
  (forall a, ~ typed nothing missing_field a) /\ eval 9 (fun _ => None) missing_field = Stuck /\
  infer 999 missing_field = Reject.

(** [let id = λx. x in id id 1] is an integer, and [λx. x x] applied to itself has a type. *)
Definition polymorphism_and_recursive_types :=
  infer 999 (Let 0 (Lam 1 (Var 1)) (Add (App (App (Var 0) (Var 0)) (Int 1)) (Int 1))) = Accept /\
  exists a, let w := Lam 0 (App (Var 0) (Var 0)) in typed nothing (App w w) a.
