(* Compares rowsub's verdicts with those of the proved inference.
   Usage: compare ROWSUB COUNT FILE.tsv ...; the random terms are those of the seeds from 0 to COUNT - 1. *)

open Proved

let fuel : int = 100_000

(* The calculus has no condition, but a parameter that is used twice gives the same join. Name 0 is kept for this. *)
let join (yes : term) (no : term) : term =
  let both = Lam (0, App (App (Lam (0, Lam (0, Var 0)), App (Var 0, yes)), App (Var 0, no))) in
  App (both, Lam (0, Var 0))

(* The name under which a match passes its value from one arm to the next. No term binds it. *)
let spare : int = max_int

let rec show : term -> string = function
  | Int n -> string_of_int n
  | Var x -> Printf.sprintf "v%d" x
  | Empty -> "{}"
  | Exact -> "#{}"
  | Add (t, u) -> Printf.sprintf "(%s + %s)" (show t) (show u)
  | Lam (x, t) -> Printf.sprintf "(fun v%d -> %s)" x (show t)
  | App (t, u) -> Printf.sprintf "(%s %s)" (show t) (show u)
  | Ext (Empty, l, u) -> Printf.sprintf "{l%d = %s}" l (show u)
  | Ext (Exact, l, u) -> Printf.sprintf "#{l%d = %s}" l (show u)
  | Ext (t, l, u) -> Printf.sprintf "(%s with {l%d = %s})" (show t) l (show u)
  | Proj (t, l) -> Printf.sprintf "%s.l%d" (show t) l
  | Without (t, l) -> Printf.sprintf "(%s without l%d)" (show t) l
  | Let (x, t, u) -> Printf.sprintf "(let v%d = %s in %s)" x (show t) (show u)
  | LetRec (x, t, u) -> Printf.sprintf "(let rec v%d = %s in %s)" x (show t) (show u)
  | Default (t, l, u) -> Printf.sprintf "(%s.l%d ? %s)" (show t) l (show u)
  | Tag (l, t) -> Printf.sprintf "(`L%d %s)" l (show t)
  | Case (t, _, _, _, _, _) as whole -> Printf.sprintf "(match %s with%s)" (show t) (arms whole)
  | Absurd _ -> invalid_arg "a match needs an arm"

(* The inverse of [matching]. *)
and arms : term -> string = function
  | Case (_, l, x, u, _, others) -> Printf.sprintf " | `L%d v%d -> %s%s" l x (show u) (arms others)
  | App (Lam (y, v), _) -> Printf.sprintf " | v%d -> %s" y (show v)
  | _ -> ""

(* Each term favours a random few forms. The names in scope are 1 to [names]. *)
let random (seed : int) : term =
  let state = Random.State.make [| seed |] in
  let below = Random.State.int state in
  let forms = Array.concat (List.init 15 (fun form -> Array.make (if form = 0 then 2 else below 3 * below 3) form)) in
  let empty () : term = if below 2 = 0 then Empty else Exact in
  let rec term (size : int) (names : int) : term =
    let left = below (max 1 size) and label = below 3 and x = names + 1 in
    let right = size - 1 - left in
    let operand (size : int) : term = if names > 0 && below 3 > 0 then Var (1 + below names) else term size names in
    match if size <= 0 then -1 else forms.(below (Array.length forms)) with
    | 0 -> Lam (x, term (size - 1) x)
    | 1 -> App (operand left, term right names)
    | 2 -> App (Lam (x, term left x), term right names)
    | 3 -> Ext (term (max left right) names, label, term (min left right) names)
    | 4 -> Ext (empty (), label, term (size - 1) names)
    | 5 -> Proj (term (size - 1) names, label)
    | 6 -> Let (x, term left names, term right x)
    | 7 -> LetRec (x, term left x, term right x)
    | 8 when size > 3 -> join (term (left / 2) names) (term (right / 2) names)
    | 9 when below 2 = 0 -> Without (term (size - 1) names, label)
    | 9 -> Add (operand left, Int 1)
    | 10 -> Proj (operand (size - 1), label)
    | 11 -> Default (operand left, label, term right names)
    | 12 -> Add (Default (term (size - 1) names, label, Int 1), Int 1)
    | 13 -> Tag (label, term (size - 1) names)
    | 14 ->
      let count = 1 + below 3 in
      let arm (index : int) : (int * int) * term = (((label + index) mod 3, x), term (right / count) x) in
      let matched = if below 3 = 0 then Tag (below 3, term left names) else operand left in
      matching spare matched (List.init count arm) (if below 2 = 0 then Some (x, term (right / count) x) else None)
    | _ when names > 0 && below 6 > 0 -> Var (1 + below names)
    | _ -> if below 3 = 0 then Int 1 else empty ()
  in
  if below 2 = 0 then term (3 + below 14) 0 else Lam (1, term (3 + below 14) 1)

exception Outside

(* Reads a conformance case. It raises [Outside] at anything that the calculus lacks. *)
let read (text : string) : term =
  let spaced = String.concat "" (List.map (fun c -> if String.contains "(){};.=+|" c then Printf.sprintf " %c " c else String.make 1 c) (List.of_seq (String.to_seq text))) in
  let words = ref (List.filter (( <> ) "") (String.split_on_char ' ' spaced)) and numbers = Hashtbl.create 8 in
  let next () : string = match !words with word :: rest -> words := rest; word | [] -> raise Outside in
  let eat (word : string) : bool = List.nth_opt !words 0 = Some word && next () = word in
  let expect (word : string) : unit = if not (eat word) then raise Outside in
  let number (word : string) : int =
    if word.[0] < '`' || word.[0] > 'z' || List.mem word [ "false"; "not"; "match"; "choose"; "and" ] then raise Outside;
    if not (Hashtbl.mem numbers word) then Hashtbl.add numbers word (1 + Hashtbl.length numbers);
    Hashtbl.find numbers word
  in
  let rec term () : term =
    if eat "fun" then let x = number (next ()) in expect "->"; Lam (x, term ())
    else if eat "let" then begin
      let is_recursive = eat "rec" in
      let x = number (next ()) in
      let t = expect "="; term () in
      let u = expect "in"; term () in
      if is_recursive then LetRec (x, t, u) else Let (x, t, u)
    end
    else if eat "if" then let yes = expect "true"; expect "then"; term () in expect "else"; join yes (term ())
    else if eat "match" then let t = term () in expect "with"; cases t []
    else rest (atom ())
  and cases (t : term) (before : ((int * int) * term) list) : term =
    if not (eat "|" || before = []) then matching spare t (List.rev before) None
    else begin
      let first = next () in
      let x = if first.[0] <> '`' then number first else if List.nth_opt !words 0 = Some "->" then 0 else number (next ()) in
      let body = expect "->"; term () in
      if first.[0] = '`' then cases t (((number first, x), body) :: before) else matching spare t (List.rev before) (Some (x, body))
    end
  and rest (t : term) : term =
    match !words with
    | [] | (")" | "}" | ";" | "in" | "else" | "|") :: _ -> t
    | "with" :: word :: _ when word <> "{" -> t
    | _ when eat "?" -> (match t with Proj (t, l) -> Default (t, l, rest (atom ())) | _ -> raise Outside)
    | _ when eat "with" -> expect "{"; rest (fields t)
    | _ when eat "without" -> rest (Without (t, number (next ())))
    | _ -> rest (App (t, atom ()))
  and fields (t : term) : term =
    if eat "}" then t else let l = number (next ()) in expect "="; let u = term () in ignore (eat ";"); fields (Ext (t, l, u))
  and atom () : term =
    let rec selections (t : term) : term = if eat "." then selections (Proj (t, number (next ()))) else t in
    selections
      (match next () with
       | "(" -> let t = term () in expect ")"; t
       | "{" -> fields Empty
       | "#" -> expect "{"; fields Exact
       (* Where nothing is matched, a tag is as good as a boolean: it is no number, function or record. *)
       | "true" -> if String.contains text '`' then raise Outside else Tag (0, Empty)
       | tag when tag.[0] = '`' -> Tag (number tag, match !words with [] | (")" | "}" | ";" | "|" | "else" | "with") :: _ -> Empty | _ -> atom ())
       | "succ" -> Lam (0, Add (Var 0, Int 1))
       | "add" -> Lam (0, Lam (1, Add (Var 0, Var 1)))
       | word -> (match int_of_string_opt word with Some n -> Int n | None -> Var (number word)))
  in
  let whole = term () in
  if !words = [] then whole else raise Outside

let rec lines (channel : in_channel) (before : string list) : string list =
  match input_line channel with line -> lines channel (line :: before) | exception End_of_file -> List.rev before

(* Adds to the counts of accepted, rejected and undecided terms. It exits at a disagreement. *)
let compare_all (rowsub : string) (counts : int array) (cases : (string * term) list) : unit =
  let path, file = Filename.open_temp_file "terms" ".rsub" in
  List.iter (fun (text, _) -> output_string file (text ^ " ;;\n")) cases;
  close_out file;
  let channel = Unix.open_process_args_in rowsub [| rowsub; "check"; "--no-warnings"; "--format"; "json"; path |] in
  let answers = lines channel [] in
  ignore (Unix.close_process_in channel);
  Sys.remove path;
  let one ((text, t) : string * term) (answer : string) : unit =
    let starts (prefix : string) : bool = String.starts_with ~prefix answer in
    let index = match infer fuel t with
      | Accept when starts {|{"name":null,"type":"|} -> 0
      | Reject when starts {|{"name":null,"type":null,"error":{"kind":"type"|} -> 1
      | OutOfFuel -> 2
      | Accept | Reject -> Printf.printf "The proved inference disagrees on %s\nrowsub says %s\n" text answer; exit 1
    in
    counts.(index) <- counts.(index) + 1
  in
  List.iter2 one cases answers

let report (what : string) (counts : int array) : unit =
  Printf.printf "%s: both accept %d and both reject %d; %d take too long\n%!" what counts.(0) counts.(1) counts.(2);
  if min counts.(0) counts.(1) * 5 < max counts.(0) counts.(1) || counts.(2) * 20 >= counts.(0) + counts.(1) then
    (print_endline "That is too one-sided, or too little, to show anything."; exit 1)

let () =
  let rowsub = Sys.argv.(1) and count = int_of_string Sys.argv.(2) in
  let listed = Array.make 3 0 and generated = Array.make 3 0 in
  let case (line : string) : (string * term) option =
    let text = List.hd (String.split_on_char '\t' line) in
    try Some (text, read text) with Outside -> None
  in
  let files = List.filteri (fun index _ -> index > 2) (Array.to_list Sys.argv) in
  compare_all rowsub listed (List.concat_map (fun path -> List.filter_map case (lines (open_in path) [])) files);
  report "Conformance cases" listed;
  for batch = 0 to (count - 1) / 10_000 do
    let terms = List.init (min 10_000 (count - (batch * 10_000))) (fun index -> random ((batch * 10_000) + index)) in
    compare_all rowsub generated (List.map (fun t -> (show t, t)) terms)
  done;
  report "Random terms" generated
