(** * The paper's calculus, with optional fields and variants, and what is proved of it

    This file has every definition that the theorems rest on, and ends with their statements.
    [Theorems.v] proves each of those under the same name. *)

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
| Var (x : name)
| Lam (x : name) (t : term)
| App (t u : term)
| Empty                                     (* {} *)
| Ext (t : term) (l : label) (u : term)     (* t with {l = u} *)
| Proj (t : term) (l : label)               (* t.l *)
| Let (x : name) (t u : term)
| LetRec (x : name) (t u : term)
(* The paper does not have the others. *)
| Add (t u : term)
| Without (t : term) (l : label)
| Exact                                     (* #{} *)
| Default (t : term) (l : label) (u : term) (* t.l ? u *)
| Tag (l : label) (t : term)                (* `l t *)
| Case (t : term) (l : label) (x : name) (u : term) (y : name) (v : term)   (* match t with `l x -> u | y -> v *)
| Absurd (t : term).                        (* a match with no arm *)

(** [{l = t; …}] is [Empty] extended, and [#{l = t; …}] is [Exact] extended. *)
Definition literal (empty : term) (fields : list (label * term)) : term :=
  fold_right (fun f rest => Ext rest (fst f) (snd f)) empty fields.

(** A match with several arms tries one tag at a time, and passes any other value on under the name [spare], which the
    arms must not use. With no catch-all, nothing may be left at the end. *)
Fixpoint matching (spare : name) (t : term) (arms : list (label * name * term)) (catch_all : option (name * term)) :=
  match arms, catch_all with
  | (l, x, u) :: arms, _ => Case t l x u spare (matching spare (Var spare) arms catch_all)
  | [], Some (y, v) => App (Lam y v) t
  | [], None => Absurd t
  end.

(** ** Evaluation, by name *)

Inductive thunk :=
| Delay (t : term) (e : name -> option thunk)
| Knot (x : name) (t : term) (e : name -> option thunk)   (* [let rec x = t]: in [t], [x] is this very thunk *)
| Ready (l : label) (payload : thunk).                    (* a tagged value that a match has looked at *)

Inductive result :=
| Number (n : nat)
| Closure (x : name) (t : term) (e : name -> option thunk)
| Fields (f : label -> option thunk)
| Tagged (l : label) (payload : thunk)
| Stuck
| Running.

Definition force (eval : (name -> option thunk) -> term -> result) (d : option thunk) :=
  match d with
  | Some (Delay t e) => eval e t
  | Some (Knot x t e) => eval (set e x d) t
  | Some (Ready l payload) => Tagged l payload
  | None => Stuck
  end.

(** What comes of a result that has the wrong form, such as a number that is called. *)
Definition bad (r : result) := match r with Running => Running | _ => Stuck end.

Fixpoint eval (fuel : nat) (e : name -> option thunk) (t : term) : result :=
  match fuel with 0 => Running | S fuel =>
    let go := eval fuel in
    match t with
    | Int n => Number n
    | Var x => force go (e x)
    | Lam x t => Closure x t e
    | App t u => match go e t with Closure x b c => go (set c x (Some (Delay u e))) b | r => bad r end
    | Empty | Exact => Fields (fun _ => None)
    | Ext t l u => match go e t with Fields f => Fields (set f l (Some (Delay u e))) | r => bad r end
    | Proj t l => match go e t with Fields f => force go (f l) | r => bad r end
    | Let x t u => go (set e x (Some (Delay t e))) u
    | LetRec x t u => go (set e x (Some (Knot x t e))) u
    | Add t u =>
      match go e t with
      | Number m => match go e u with Number n => Number (m + n) | r => bad r end
      | r => bad r
      end
    | Without t l => match go e t with Fields f => Fields (set f l None) | r => bad r end
    | Default t l u => match go e t with Fields f => if f l then force go (f l) else go e u | r => bad r end
    | Tag l t => Tagged l (Delay t e)
    | Case t l x u y v =>
      match go e t with
      | Tagged k d => if k =? l then go (set e x (Some d)) u else go (set e y (Some (Ready k d))) v
      | r => bad r
      end
    | Absurd t => bad (go e t)
    end
  end.

(** ** Types

    A type is a tree that may be infinite, so a recursive type is its own unfolding. A row gives
    every label a field, so the paper's two equivalences of rows are equalities.

    A field is a pair of a flag and a content. In a record the flag says that the field may be
    missing, and in a variant that the tag may occur. Fields are ordered part by part. *)

Inductive shape := Rcd | Vnt.

CoInductive type := Top | Bot | TInt | Fun (a b : type) | Row (k : shape) (row : label -> bool * type).
Notation field := (bool * type)%type.

Definition Pre a : field := (false, a).
Definition Maybe a : field := (true, a).
Definition Abs := Maybe Top.
Definition Missing := Maybe Bot.            (* rowsub's [none] *)
Definition Occurs a : field := (true, a).
Definition Never : field := (false, Bot).   (* a variant's [abs] *)

CoInductive sub : type -> type -> Prop :=
| S_Top a : sub a Top
| S_Bot a : sub Bot a
| S_Int : sub TInt TInt
| S_Fun a b c d : sub c a -> sub b d -> sub (Fun a b) (Fun c d)
| S_Row k r s :                             (* the paper's S-Rcd and S-Depth *)
  (forall l, fst (r l) = true -> fst (s l) = true) -> (forall l, sub (snd (r l)) (snd (s l))) ->
  sub (Row k r) (Row k s).

Definition sub_field (f g : field) := (fst f = true -> fst g = true) /\ sub (snd f) (snd g).

(** A scheme is the set of its instances. *)
Definition context := name -> type -> Prop.
Definition nothing : context := fun _ _ => False.

Inductive typed : context -> term -> type -> Prop :=
| T_Int G n : typed G (Int n) TInt
| T_Var (G : context) x a : G x a -> typed G (Var x) a
| T_Abs G x t a b : typed (set G x (eq a)) t b -> typed G (Lam x t) (Fun a b)
| T_App G t u a b : typed G t (Fun a b) -> typed G u a -> typed G (App t u) b
| T_Empty G : typed G Empty (Row Rcd (fun _ => Abs))
| T_Ext G t l u r a : typed G t (Row Rcd r) -> typed G u a -> typed G (Ext t l u) (Row Rcd (set r l (Pre a)))
| T_Proj G t l r a : typed G t (Row Rcd r) -> r l = Pre a -> typed G (Proj t l) a
| T_Let G x t u (s : type -> Prop) a b :
  s a -> (forall a, s a -> typed G t a) -> typed (set G x s) u b -> typed G (Let x t u) b
| T_LetRec G x t u (s : type -> Prop) a b :
  s a -> (forall a, s a -> typed (set G x (eq a)) t a) -> typed (set G x s) u b -> typed G (LetRec x t u) b
| T_Add G t u : typed G t TInt -> typed G u TInt -> typed G (Add t u) TInt
| T_Restrict G t l r : typed G t (Row Rcd r) -> typed G (Without t l) (Row Rcd (set r l Abs))
| T_Exact G : typed G Exact (Row Rcd (fun _ => Missing))
| T_Default G t l u r a : typed G t (Row Rcd r) -> r l = Maybe a -> typed G u a -> typed G (Default t l u) a
| T_Tag G l t a : typed G t a -> typed G (Tag l t) (Row Vnt (set (fun _ => Never) l (Occurs a)))
| T_Case G t l x u y v r a b :
  typed G t (Row Vnt (set r l (Occurs a))) ->
  typed (set G x (eq a)) u b -> typed (set G y (eq (Row Vnt (set r l Never)))) v b ->
  typed G (Case t l x u y v) b
| T_Absurd G t b : typed G t (Row Vnt (fun _ => Never)) -> typed G (Absurd t) b
| T_Sub G t a b : typed G t a -> sub a b -> typed G t b.

(** ** The paper's own types

    These have no optional field and no variant. The statement [conservative] below says that a term of the paper has
    the same types here as above, so that the theorems hold of the paper's system too. *)

Module Paper.
  CoInductive type := Top | Bot | TInt | Fun (a b : type) | Rcd (row : label -> option type).
  Notation Pre := (@Some type).
  Notation Abs := (@None type).

  CoInductive sub : type -> type -> Prop :=
  | S_Top a : sub a Top
  | S_Bot a : sub Bot a
  | S_Int : sub TInt TInt
  | S_Fun a b c d : sub c a -> sub b d -> sub (Fun a b) (Fun c d)
  | S_Depth r s : (forall l, sub_field (r l) (s l)) -> sub (Rcd r) (Rcd s)     (* with S-Rcd *)
  with sub_field : option type -> option type -> Prop :=
  | S_Ignore f : sub_field f Abs
  | S_Pre a b : sub a b -> sub_field (Pre a) (Pre b).

  Inductive typed : (name -> type -> Prop) -> term -> type -> Prop :=
  | T_Int G n : typed G (Int n) TInt
  | T_Var (G : name -> type -> Prop) x a : G x a -> typed G (Var x) a
  | T_Abs G x t a b : typed (set G x (eq a)) t b -> typed G (Lam x t) (Fun a b)
  | T_App G t u a b : typed G t (Fun a b) -> typed G u a -> typed G (App t u) b
  | T_Empty G : typed G Empty (Rcd (fun _ => Abs))
  | T_Ext G t l u r a : typed G t (Rcd r) -> typed G u a -> typed G (Ext t l u) (Rcd (set r l (Pre a)))
  | T_Proj G t l r a : typed G t (Rcd r) -> r l = Pre a -> typed G (Proj t l) a
  | T_Let G x t u (s : type -> Prop) a b :
    s a -> (forall a, s a -> typed G t a) -> typed (set G x s) u b -> typed G (Let x t u) b
  | T_LetRec G x t u (s : type -> Prop) a b :
    s a -> (forall a, s a -> typed (set G x (eq a)) t a) -> typed (set G x s) u b -> typed G (LetRec x t u) b
  | T_Add G t u : typed G t TInt -> typed G u TInt -> typed G (Add t u) TInt
  | T_Restrict G t l r : typed G t (Rcd r) -> typed G (Without t l) (Rcd (set r l Abs))
  | T_Sub G t a b : typed G t a -> sub a b -> typed G t b.

  Definition closed_typed := typed (fun _ _ => False).
End Paper.

(** Whether a term has only the paper's forms, [Add] and [Without]. *)
Fixpoint of_the_paper (t : term) : Prop :=
  match t with
  | Int _ | Var _ | Empty => True
  | Lam _ t | Proj t _ | Without t _ => of_the_paper t
  | App t u | Ext t _ u | Let _ t u | LetRec _ t u | Add t u => of_the_paper t /\ of_the_paper u
  | Exact | Default _ _ _ | Tag _ _ | Case _ _ _ _ _ _ | Absurd _ => False
  end.

(** A type of the paper as one of the larger system. *)
CoFixpoint embed (a : Paper.type) : type :=
  match a with
  | Paper.Top => Top
  | Paper.Bot => Bot
  | Paper.TInt => TInt
  | Paper.Fun a b => Fun (embed a) (embed b)
  | Paper.Rcd r => Row Rcd (fun l => match r l with Some a => (false, embed a) | None => Abs end)
  end.

(** ** Constraints

    A subterm's fresh variables, one of each kind, are named by its path in the term. *)

Definition path := list nat.

Inductive syntax := SVar (v : path) | STop | SBot | SInt | SFun (a b : syntax) | SRow (k : shape) (x : row)
with member :=
| Theta (v : path)                          (* a field variable θ *)
| Pair (flag : bool) (a : syntax)           (* with [true]: optional in a record, and may occur in a variant *)
with row :=
| Rho (r : path)                            (* a row variable ρ *)
| All (f : member)                          (* a constant tail, with this field at every label *)
| Cons (l : label) (f : member) (x : row).

(** The values of the three variables that a path names. *)
Record values := { of_type : type; of_field : field; of_row : label -> field }.
Definition assignment := path -> values.

Fixpoint meaning (s : assignment) (a : syntax) : type :=
  match a with
  | SVar v => of_type (s v)
  | STop => Top
  | SBot => Bot
  | SInt => TInt
  | SFun a b => Fun (meaning s a) (meaning s b)
  | SRow k x => Row k (row_meaning s x)
  end
with member_meaning (s : assignment) (f : member) : field :=
  match f with Theta v => of_field (s v) | Pair flag a => (flag, meaning s a) end
with row_meaning (s : assignment) (x : row) : label -> field :=
  match x with
  | Rho r => of_row (s r)
  | All f => fun _ => member_meaning s f
  | Cons l f x => set (row_meaning s x) l (member_meaning s f)
  end.

(** The first is to be a subtype of the second. *)
Definition constraint := (syntax * syntax)%type.
Definition solves s := Forall (fun c : constraint => sub (meaning s (fst c)) (meaning s (snd c))).

Definition SAbs := Pair true STop.
Definition SMissing := Pair true SBot.
Definition SNever := Pair false SBot.

(** A name stands for a way to make a fresh instance: a [let] is typed again at each use. *)
Definition maker := path -> syntax * list constraint.
(** A parameter has one type at all its uses. An unbound name gives a constraint that cannot hold. *)
Definition just (a : syntax) : maker := fun _ => (a, []).
Definition unbound : maker := fun _ => (SInt, [(STop, SBot)]).

(** A term's type and its constraints. They are those of the table "Typing" in [docs/algorithm.md], except that a match
    takes one tag at a time and a [let] makes no scheme. *)
Fixpoint generate (G : name -> maker) (t : term) (p : path) : syntax * list constraint :=
  let part (i : nat) (m : maker) := m (p ++ [i]) in
  let record l f := SRow Rcd (Cons l f (Rho p)) in
  let variant l f := SRow Vnt (Cons l f (Rho p)) in
  match t with
  | Int _ => (SInt, [])
  | Var x => G x p
  | Lam x t => let (b, c) := part 0 (generate (set G x (just (SVar p))) t) in (SFun (SVar p) b, c)
  | App t u =>
    let (a, c) := part 0 (generate G t) in let (b, d) := part 1 (generate G u) in
    (SVar p, (a, SFun b (SVar p)) :: c ++ d)
  | Empty => (SRow Rcd (All SAbs), [])
  | Ext t l u =>
    let (a, c) := part 0 (generate G t) in let (b, d) := part 1 (generate G u) in
    (record l (Pair false b), (a, record l (Theta p)) :: c ++ d)
  | Proj t l => let (a, c) := part 0 (generate G t) in (SVar p, (a, record l (Pair false (SVar p))) :: c)
  | Let x t u =>
    let (_, c) := part 0 (generate G t) in let (b, d) := part 1 (generate (set G x (generate G t)) u) in
    (b, c ++ d)
  | LetRec x t u =>
    let m q := let (a, c) := generate (set G x (just (SVar q))) t (q ++ [0]) in (SVar q, (a, SVar q) :: c) in
    let (_, c) := part 0 m in let (b, d) := part 1 (generate (set G x m) u) in
    (b, c ++ d)
  | Add t u =>
    let (a, c) := part 0 (generate G t) in let (b, d) := part 1 (generate G u) in
    (SInt, (a, SInt) :: (b, SInt) :: c ++ d)
  | Without t l => let (a, c) := part 0 (generate G t) in (record l SAbs, (a, record l (Theta p)) :: c)
  | Exact => (SRow Rcd (All SMissing), [])
  | Default t l u =>
    let (a, c) := part 0 (generate G t) in let (b, d) := part 1 (generate G u) in
    (SVar p, (a, SRow Rcd (Cons l (Pair true (SVar p)) (All SAbs))) :: (b, SVar p) :: c ++ d)
  | Tag l t => let (a, c) := part 0 (generate G t) in (SRow Vnt (Cons l (Pair true a) (All SNever)), c)
  | Case t l x u y v =>
    let payload := SVar (p ++ [3]) in
    let (a, c) := part 0 (generate G t) in
    let (b, d) := part 1 (generate (set G x (just payload)) u) in
    let (b', d') := part 2 (generate (set G y (just (variant l SNever))) v) in
    (SVar p, (a, variant l (Pair true payload)) :: (b, SVar p) :: (b', SVar p) :: c ++ d ++ d')
  | Absurd t => let (a, c) := part 0 (generate G t) in (SBot, (a, SRow Vnt (All SNever)) :: c)
  end.

Definition inferred (t : term) := generate (fun _ => unbound) t [].

(** ** The solver

    It expands a row variable as the paper does, by just the labels that it lacks:

<<
    {x: int; ρ1} ≤ {y: θ; ρ}         expand ρ ⟶ x: At ρ x; Rest ρ       and then ρ1 ⟶ y: At ρ1 y; Rest ρ1
    int ≤ At ρ x,   At ρ1 y ≤ θ,     and the tails behind x and y:      Rest ρ1 ≤ Rest ρ
>>

    The fresh variables of an expansion have those fixed names, so an expansion is only noted, and nothing is substituted.
    In particular [Rest ρ] names the tail both before and after an expansion, where the paper makes a fresh one. *)

Inductive side :=
| Ty (a : syntax)
| Fld (f : member)
| At (r : path) (l : label)     (* the field that [r] got when it was expanded by [l] *)
| Rest (r : path).              (* the tail that [r] has after all its expansions so far *)

Inductive goal :=
| Sub (m n : side)
| Rows (behind : list label) (x y : row).     (* [x ≤ y], at every label but these *)

(** A tail is read at the label [k]. A type counts as a present field, as in rowsub's traces. *)
Definition side_meaning (s : assignment) (k : label) (n : side) : field :=
  match n with
  | Ty a => Pre (meaning s a)
  | Fld f => member_meaning s f
  | At r l => of_row (s r) l
  | Rest r => of_row (s r) k
  end.

(** Each expansion takes some labels away from [Rest r], and a bound that was recorded on [Rest r] must stay true. So such
    a bound says only that it holds at all labels from some number on. The goal in [tails] that comes with it says the rest:
    that it holds at every label but those of a list. For any other side, [k] makes no difference. *)
Definition holds (s : assignment) (g : goal) :=
  match g with
  | Sub m n => exists first, forall k, first <= k -> sub_field (side_meaning s k m) (side_meaning s k n)
  | Rows behind x y => forall l, ~ In l behind -> sub_field (row_meaning s x l) (row_meaning s y l)
  end.

(** Equality can be decided. *)
Definition path_eq : forall p q : path, {p = q} + {p <> q} := list_eq_dec Nat.eq_dec.
Fixpoint syntax_eq (a b : syntax) : {a = b} + {a <> b}
with member_eq (f g : member) : {f = g} + {f <> g}
with row_eq (x y : row) : {x = y} + {x <> y}.
Proof. all: decide equality; auto using path_eq, Nat.eq_dec, bool_dec. decide equality. Defined.
Definition side_eq (m n : side) : {m = n} + {m <> n}.
Proof. decide equality; auto using syntax_eq, member_eq, path_eq, Nat.eq_dec. Defined.
Definition pair_eq (c d : side * side) : {c = d} + {c <> d}.
Proof. decide equality; apply side_eq. Defined.

Definition clash (m n : side) : bool :=
  match m, n with
  | Ty a, Ty b =>
    match a, b with
    | SVar _, _ | _, SVar _ | SBot, _ | _, STop => false
    | SInt, SInt | SFun _ _, SFun _ _ | SRow Rcd _, SRow Rcd _ | SRow Vnt _, SRow Vnt _ => false
    | _, _ => true
    end
  | Fld (Pair true _), Fld (Pair false _) => true
  | _, _ => false
  end.

Definition decompose (m n : side) : list goal :=
  match m, n with
  | Ty (SFun a b), Ty (SFun c d) => [Sub (Ty c) (Ty a); Sub (Ty b) (Ty d)]
  | Ty (SRow _ x), Ty (SRow _ y) => [Rows [] x y]
  | Fld (Pair _ a), Fld (Pair _ b) => [Sub (Ty a) (Ty b)]
  | _, _ => []
  end.

(** A new bound meets each opposite bound that has been recorded. *)
Definition replay (m n : side) (recorded : list (side * side)) : list goal :=
  flat_map (fun d => (if side_eq (snd d) m then [Sub (fst d) n] else [])
                  ++ (if side_eq n (fst d) then [Sub m (snd d)] else [])) recorded.

(** Each row variable, with each label that it has been expanded by. *)
Definition expansions := list (path * label).

(** The [labels] that are not among [these]. *)
Definition not_among (these labels : list label) :=
  filter (fun l => if in_dec Nat.eq_dec l these then false else true) labels.

(** The labels of a row, read through its expansions. *)
Fixpoint named (E : expansions) (x : row) : list label :=
  match x with
  | Rho r => map snd (filter (fun e => if path_eq (fst e) r then true else false) E)
  | All _ => []
  | Cons l _ x => l :: named E x
  end.

(** What a row has at a label, read likewise. *)
Fixpoint at_label (E : expansions) (x : row) (l : label) : side :=
  match x with
  | Rho r => if in_dec Nat.eq_dec l (named E x) then At r l else Rest r
  | All f => Fld f
  | Cons own f x => if l =? own then Fld f else at_label E x l
  end.

(** The variable or the constant that a row ends in: as a row, and as a side of a constraint. *)
Fixpoint tail (x : row) : row := match x with Cons _ _ x => tail x | _ => x end.
Fixpoint rest (x : row) : side := match x with Rho r => Rest r | All f => Fld f | Cons _ _ x => rest x end.

(** The expansion that gives a row those of [labels] that it lacks. A closed row needs none. *)
Definition lacking (E : expansions) (x : row) (labels : list label) : expansions :=
  match rest x with Rest r => map (pair r) (not_among (named E x) labels) | _ => [] end.

(** Whether a constraint between two tails is a bound of the variable that has just been expanded. If so, one of the two
    gains labels from that expansion. *)
Definition is_bound_of (new : expansions) (g : goal) : bool :=
  match g with
  | Rows _ x y => match named new x ++ named new y with [] => false | _ :: _ => true end
  | Sub _ _ => false
  end.

Record state := {
  expanded : expansions;
  recorded : list (side * side);    (* every pair that has been solved: both the bounds and the cache *)
  tails : list goal;                (* the pairs of tails that have been related, with the labels before them *)
  waiting : list goal
}.

Inductive verdict := Accept | Reject | OutOfFuel.

Definition step (now : state) : state + verdict :=
  let (E, recorded, tails, waiting) := now in
  match waiting with
  | [] => inr Accept
  | Sub m n :: later =>
    if in_dec pair_eq (m, n) recorded then inl (Build_state E recorded tails later)
    else if clash m n then inr Reject
    else inl (Build_state E ((m, n) :: recorded) tails (decompose m n ++ replay m n recorded ++ later))
  | Rows behind x y :: later =>
    let labels := nodup Nat.eq_dec (not_among behind (named E x ++ named E y)) in
    match (match lacking E y labels with [] => lacking E x labels | _ :: _ => lacking E y labels end) with
    | [] =>
      (* The labels line up: field against field, and then tail against tail. *)
      inl (Build_state E recorded (Rows (labels ++ behind) (tail x) (tail y) :: tails)
             (map (fun l => Sub (at_label E x l) (at_label E y l)) labels ++ Sub (rest x) (rest y) :: later))
    | new =>
      (* Expand one side, the right one first. Replay that variable's bounds, and then try again. *)
      inl (Build_state (new ++ E) recorded (filter (fun g => negb (is_bound_of new g)) tails)
             (filter (is_bound_of new) tails ++ waiting))
    end
  end.

Fixpoint solve (fuel : nat) (now : state) : verdict :=
  match fuel with
  | 0 => OutOfFuel
  | S fuel => match step now with inl next => solve fuel next | inr verdict => verdict end
  end.

Definition start (cs : list constraint) := Build_state [] [] [] (map (fun c => Sub (Ty (fst c)) (Ty (snd c))) cs).

Definition infer (fuel : nat) (t : term) : verdict := solve fuel (start (snd (inferred t))).

Definition satisfies (s : assignment) (now : state) :=
  Forall (fun c => holds s (Sub (fst c) (snd c))) (recorded now) /\ Forall (holds s) (tails now) /\ Forall (holds s) (waiting now).

(** ** Terms for the examples below, with 0 for the label x and 1 for y *)

(** [((λr. r with {y = 2}) {x = 1}).x] *)
Definition papers_example := Proj (App (Lam 0 (Ext (Var 0) 1 (Int 2))) (literal Empty [(0, Int 1)])) 0.
(** [{x = 1}.y] *)
Definition missing_field := Proj (literal Empty [(0, Int 1)]) 1.
(** [(r.x ? 1) + 1] *)
Definition with_default (r : term) := Add (Default r 0 (Int 1)) (Int 1).
(** [match t with `x n -> n + 1], perhaps with a catch-all *)
Definition one_arm (t : term) := matching 0 t [(0, 1, Add (Var 1) (Int 1))].

(** ** The statements *)

(** The paper's rule for literals follows from those for [Empty] and [Ext]. *)
Definition T_Rcd := forall G fields types,
  Forall2 (fun f g => fst f = fst g /\ typed G (snd f) (snd g)) fields types ->
  typed G (literal Empty fields) (Row Rcd (fold_right (fun g r => set r (fst g) (Pre (snd g))) (fun _ => Abs) types)).

Definition safety := forall t a fuel, typed nothing t a -> eval fuel (fun _ => None) t <> Stuck.

Definition step_keeps_solutions := forall s now next, step now = inl next -> (satisfies s now <-> satisfies s next).

Definition clash_has_no_solution := forall s m n, clash m n = true -> ~ holds s (Sub m n).

Definition accepted_has_a_solution := forall fuel cs, solve fuel (start cs) = Accept -> exists s, solves s cs.

Definition soundness := forall fuel t, infer fuel t = Accept -> exists a, typed nothing t a.

Definition completeness := forall fuel t a, infer fuel t = Reject -> ~ typed nothing t a.

Definition principality := forall t a,
  typed nothing t a <-> exists s, solves s (snd (inferred t)) /\ sub (meaning s (fst (inferred t))) a.

Definition termination := forall t, exists fuel, infer fuel t <> OutOfFuel.

(** The additions give a term of the paper no type of the paper that it lacked, and make no such term well-typed. *)
Definition conservative := forall t, of_the_paper t ->
  (forall a, Paper.closed_typed t a <-> typed nothing t (embed a)) /\
  (forall b, typed nothing t b -> exists a, Paper.closed_typed t a).

(** ** They are not empty *)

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

(** The default is taken from [#{}]. The plain [{}] may hide an [x], so there the sum has no type. *)
Definition a_default_needs_an_exact_record :=
  infer 999 (with_default Exact) = Accept /\ eval 9 (fun _ => None) (with_default Exact) = Number 2 /\
  forall a, ~ typed nothing (with_default Empty) a.

Definition another_tag_needs_a_catch_all :=
  infer 999 (one_arm (Tag 1 Empty) (Some (1, Int 0))) = Accept /\
  infer 999 (one_arm (Tag 1 Empty) None) = Reject /\ eval 9 (fun _ => None) (one_arm (Tag 1 Empty) None) = Stuck.

(** In [{x: int} ≤ {y: θ; ρ}], from the paper's figure, [ρ] is expanded by [x] and by nothing else. *)
Definition only_what_is_lacking_is_expanded :=
  let goal := Rows [] (Cons 0 (Pair false SInt) (All SAbs)) (Cons 1 (Theta []) (Rho [])) in
  step (Build_state [] [] [] [goal]) = inl (Build_state [([], 0)] [] [] [goal]).

(** The example under "The solver": the right side is expanded, then the left, and then fields and tails are related. *)
Definition both_sides_are_expanded_and_the_tails_related :=
  let rho := [0] in let rho1 := [1] in let int := Pair false SInt in
  let goal := Rows [] (Cons 0 int (Rho rho1)) (Cons 1 (Theta []) (Rho rho)) in
  let both := [(rho1, 1); (rho, 0)] in
  step (Build_state [] [] [] [goal]) = inl (Build_state [(rho, 0)] [] [] [goal]) /\
  step (Build_state [(rho, 0)] [] [] [goal]) = inl (Build_state both [] [] [goal]) /\
  step (Build_state both [] [] [goal]) =
    inl (Build_state both [] [Rows [1; 0] (Rho rho1) (Rho rho)]
           [Sub (At rho1 1) (Fld (Theta [])); Sub (Fld int) (At rho 0); Sub (Rest rho1) (Rest rho)]).

