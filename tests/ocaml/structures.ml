(*** search trees *)
type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree
let rec insert x = function
  | Leaf -> Node (Leaf, x, Leaf)
  | Node (l, y, r) as t ->
    let c = compare x y in
    if c < 0 then Node (insert x l, y, r) else if c > 0 then Node (l, y, insert x r) else t
let rec fold f acc = function Leaf -> acc | Node (l, x, r) -> fold f (f (fold f acc l) x) r
let rec height = function Leaf -> 0 | Node (l, _, r) -> 1 + max (height l) (height r)
let t = List.fold_right insert [ 4; 2; 7; 1; 3 ] Leaf
let answer = (fold (fun acc x -> x :: acc) [] t, height t)

(*** red-black trees *)
type colour = R | B
type 'a t = E | T of colour * 'a t * 'a * 'a t
let balance = function
  | B, T (R, T (R, a, x, b), y, c), z, d
  | B, T (R, a, x, T (R, b, y, c)), z, d
  | B, a, x, T (R, T (R, b, y, c), z, d)
  | B, a, x, T (R, b, y, T (R, c, z, d)) -> T (R, T (B, a, x, b), y, T (B, c, z, d))
  | c, a, x, b -> T (c, a, x, b)
let insert x s =
  let rec ins = function
    | E -> T (R, E, x, E)
    | T (c, a, y, b) as s -> if x < y then balance (c, ins a, y, b) else if x > y then balance (c, a, y, ins b) else s
  in
  match ins s with T (_, a, y, b) -> T (B, a, y, b) | E -> assert false
let rec depth = function E -> 0 | T (_, a, _, b) -> 1 + max (depth a) (depth b)
let answer = depth (List.fold_left (fun s x -> insert x s) E (List.init 1000 (fun i -> i)))

(*** heaps *)
type 'a heap = Empty | Heap of int * 'a * 'a heap * 'a heap
let rank = function Empty -> 0 | Heap (r, _, _, _) -> r
let make x a b = if rank a >= rank b then Heap (rank b + 1, x, a, b) else Heap (rank a + 1, x, b, a)
let rec meld h k = match h, k with
  | Empty, h | h, Empty -> h
  | Heap (_, x, a, b), Heap (_, y, c, d) -> if x <= y then make x a (meld b k) else make y c (meld h d)
let rec drain = function Empty -> [] | Heap (_, x, a, b) -> x :: drain (meld a b)
let answer = drain (List.fold_left (fun h x -> meld h (make x Empty Empty)) Empty [ 5; 2; 8; 1; 9; 3 ])

(*** graphs *)
type 'a graph = { nodes : 'a list; edges : ('a * 'a) list }
let neighbours g a = List.filter_map (fun (x, y) -> if x = a then Some y else None) g.edges
let rec visit g seen a = if List.mem a seen then seen else a :: List.fold_left (visit g) seen (neighbours g a)
let topological g = List.fold_left (visit g) [] g.nodes
let rec paths g a b = if a = b then [ [ b ] ] else List.concat_map (fun n -> List.map (fun p -> a :: p) (paths g n b)) (neighbours g a)
let g = { nodes = [ 'a'; 'b'; 'c'; 'd' ]; edges = [ 'a', 'b'; 'a', 'c'; 'b', 'd'; 'c', 'd' ] }
let answer = (topological g, paths g 'a' 'd')

(*** shortest paths *)
let roads = [ ("a", [ ("b", 7); ("c", 2) ]); ("b", [ ("d", 1) ]); ("c", [ ("b", 3); ("d", 8) ]); ("d", []) ]
let rec dijkstra settled = function
  | [] -> List.rev settled
  | (_, v) :: rest when List.mem_assoc v settled -> dijkstra settled rest
  | (d, v) :: rest ->
    let next = List.map (fun (w, c) -> (d + c, w)) (List.assoc v roads) in
    dijkstra ((v, d) :: settled) (List.merge compare rest (List.sort compare next))
let answer = dijkstra [] [ (0, "a") ]

(*** derivatives *)
type expr = Num of int | Var of string | Add of expr * expr | Mul of expr * expr
let rec derive x = function
  | Num _ -> Num 0
  | Var y -> Num (if x = y then 1 else 0)
  | Add (a, b) -> Add (derive x a, derive x b)
  | Mul (a, b) -> Add (Mul (derive x a, b), Mul (a, derive x b))
let rec simplify e =
  match e with
  | Add (a, b) -> (match simplify a, simplify b with
      | Num 0, e | e, Num 0 -> e
      | Num m, Num n -> Num (m + n)
      | a, b -> Add (a, b))
  | Mul (a, b) -> begin match simplify a, simplify b with
      | Num 0, _ | _, Num 0 -> Num 0
      | Num 1, e | e, Num 1 -> e
      | a, b -> Mul (a, b)
    end
  | _ -> e
let rec show = function
  | Num n -> string_of_int n
  | Var x -> x
  | Add (a, b) -> "(" ^ show a ^ " + " ^ show b ^ ")"
  | Mul (a, b) -> show a ^ "*" ^ show b
let answer = show (simplify (derive "x" (Mul (Var "x", Add (Var "x", Num 3)))))

(*** an interpreter *)
type term = Int of int | Name of string | Lam of string * term | App of term * term | Plus of term * term
type value = Number of int | Closure of string * term * env
and env = (string * value) list
let rec eval (env : env) (t : term) : value =
  match t with
  | Int n -> Number n
  | Name x -> List.assoc x env
  | Lam (x, body) -> Closure (x, body, env)
  | App (f, a) ->
    (match eval env f with
     | Closure (x, body, saved) -> eval ((x, eval env a) :: saved) body
     | Number _ -> failwith "not a function")
  | Plus (a, b) ->
    match eval env a, eval env b with
    | Number m, Number n -> Number (m + n)
    | _ -> failwith "not a number"
let answer = eval [] (App (Lam ("x", Plus (Name "x", Name "x")), Int 21))

(*** json *)
type json = Null | Bool of bool | Int of int | String of string | List of json list | Object of (string * json) list
let quote s = "\"" ^ String.escaped s ^ "\""
let rec print = function
  | Null -> "null"
  | Bool b -> string_of_bool b
  | Int n -> string_of_int n
  | String s -> quote s
  | List items -> "[" ^ String.concat ", " (List.map print items) ^ "]"
  | Object fields -> "{" ^ String.concat ", " (List.map (fun (k, v) -> quote k ^ ": " ^ print v) fields) ^ "}"
let answer = print (Object [ "id", Int 1; "tags", List [ String "a\n"; Null; Bool true ] ])

(*** huffman *)
type code = Symbol of char | Fork of code * code
let rec build = function
  | [] -> failwith "empty"
  | [ (_, t) ] -> t
  | (m, a) :: (n, b) :: rest -> build (List.stable_sort (fun (x, _) (y, _) -> x - y) ((m + n, Fork (a, b)) :: rest))
let rec table prefix = function
  | Symbol c -> [ (c, prefix) ]
  | Fork (l, r) -> table (prefix ^ "0") l @ table (prefix ^ "1") r
let answer = table "" @@ build [ 5, Symbol 'f'; 9, Symbol 'e'; 12, Symbol 'c'; 13, Symbol 'b'; 45, Symbol 'a' ]

(*** options and results *)
let ( >>= ) o f = match o with None -> None | Some x -> f x
let divide a b = if b = 0 then None else Some (a / b)
type instruction = Push of int | Sub | Div
let step stack op = match op, stack with
  | Push n, _ -> Ok (n :: stack)
  | Sub, b :: a :: rest -> Ok (a - b :: rest)
  | Div, 0 :: _ -> Error "division by zero"
  | Div, b :: a :: rest -> Ok (a / b :: rest)
  | (Sub | Div), _ -> Error "underflow"
let rec run stack = function
  | [] -> Ok stack
  | op :: ops -> (match step stack op with Ok stack -> run stack ops | Error e -> Error e)
let answer = (divide 100 5 >>= divide 60 >>= fun n -> Some (n + 1)), run [] [ Push 7; Push 2; Sub ], run [] [ Sub ], Option.map succ (Some 1)

(*** streams *)
type 'a stream = Cons of 'a * (unit -> 'a stream)
let rec from n = Cons (n, fun () -> from (n + 1))
let rec take n (Cons (x, rest)) = if n = 0 then [] else x :: take (n - 1) (rest ())
let rec filter p (Cons (x, rest)) = if p x then Cons (x, fun () -> filter p (rest ())) else filter p (rest ())
let rec primes (Cons (p, rest)) = Cons (p, fun () -> primes (filter (fun n -> n mod p <> 0) (rest ())))
let answer = take 10 (primes (from 2))

(*** truth tables *)
type formula = Atom of string | Not of formula | And of formula * formula | Or of formula * formula
let rec holds env = function
  | Atom a -> List.assoc a env
  | Not f -> not (holds env f)
  | And (f, g) -> holds env f && holds env g
  | Or (f, g) -> holds env f || holds env g
let rec atoms = function Atom a -> [ a ] | Not f -> atoms f | And (f, g) | Or (f, g) -> List.sort_uniq compare (atoms f @ atoms g)
let rec worlds = function
  | [] -> [ [] ]
  | a :: rest -> List.concat_map (fun w -> [ (a, true) :: w; (a, false) :: w ]) (worlds rest)
let is_tautology f = List.for_all (fun w -> holds w f) (worlds (atoms f))
let answer = List.map is_tautology [ Or (Atom "p", Not (Atom "p")); And (Atom "p", Atom "q") ]
