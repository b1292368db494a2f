(* Reads expressions from standard input, each ended by a NUL byte, with OCaml's own parser. For each it prints one
   line: the tree in the notation of tree.rs, "left out" if it uses a form that rowsub leaves out, or "no parse". *)
open Parsetree

exception Left_out

(* For text such as [true x] or [(Some) x], which OCaml parses but could never type. *)
exception No_parse

let node (head : string) (parts : string list) : string = "(" ^ String.concat " " (head :: parts) ^ ")"

let codes (text : string) : string list =
  List.init (String.length text) (fun i -> string_of_int (Char.code text.[i]))

let path (name : Longident.t Location.loc) : string = String.concat "." (Longident.flatten name.txt)

let constant : constant -> string = function
  | Pconst_integer (digits, None) -> node "int" [ string_of_int (int_of_string digits) ]
  | Pconst_float (digits, None) -> node "float" [ Printf.sprintf "%Lx" (Int64.bits_of_float (float_of_string digits)) ]
  | Pconst_char c -> node "char" (codes (String.make 1 c))
  | Pconst_string (text, _, _) -> node "string" (codes text)
  | Pconst_integer _ | Pconst_float _ -> raise Left_out

let rec pattern (p : pattern) : string =
  match p.ppat_desc with
  | Ppat_any -> "_"
  | Ppat_var name -> name.txt
  | Ppat_constant c -> constant c
  | Ppat_interval (first, last) -> node "range" [ constant first; constant last ]
  | Ppat_tuple parts -> node "tuple" (List.map pattern parts)
  | Ppat_alias (inner, name) -> node "as" [ pattern inner; name.txt ]
  | Ppat_or (left, right) -> node "or" [ pattern left; pattern right ]
  | Ppat_construct (name, payload) -> node (path name) (List.map (fun (_, p) -> pattern p) (Option.to_list payload))
  | Ppat_record (fields, _) -> node "record" (List.map (fun (label, p) -> node (path label) [ pattern p ]) fields)
  | Ppat_constraint (inner, _) -> node "typed" [ pattern inner ]
  | _ -> raise Left_out

let call (callee : string) (arguments : string list) : string =
  List.fold_left (fun callee argument -> node "call" [ callee; argument ]) callee arguments

let rec term (e : expression) : string =
  match e.pexp_desc with
  | Pexp_ident { txt = Ldot (Lident "Array", _); _ } -> raise Left_out
  | Pexp_ident name -> path name
  | Pexp_constant c -> constant c
  | Pexp_tuple parts -> node "tuple" (List.map term parts)
  | Pexp_construct ({ txt = Lident ("()" | "[]" | "true"); _ }, Some _) -> raise No_parse
  | Pexp_apply ({ pexp_desc = Pexp_construct (_, None); _ }, _) | Pexp_field ({ pexp_desc = Pexp_construct _; _ }, _) ->
      raise No_parse
  | Pexp_construct (name, payload) -> node (path name) (List.map term (Option.to_list payload))
  | Pexp_variant (tag, payload) -> node tag (List.map term (Option.to_list payload))
  | Pexp_record (fields, None) -> node "record" (List.map field fields)
  | Pexp_record (fields, Some base) -> List.fold_left (fun base f -> node "with" [ base; field f ]) (term base) fields
  | Pexp_field (record, label) -> node "select" [ term record; path label ]
  | Pexp_apply (callee, arguments) ->
      call (term callee) (List.map (function Asttypes.Nolabel, a -> term a | _ -> raise Left_out) arguments)
  | Pexp_ifthenelse (test, yes, Some no) -> node "if" [ term test; term yes; term no ]
  | Pexp_fun (Nolabel, None, parameter, body) -> node "fun" [ pattern parameter; term body ]
  | Pexp_function arms -> node "function" (List.map arm arms)
  | Pexp_match (matched, arms) -> node "match" (term matched :: List.map arm arms)
  | Pexp_let (flag, definitions, body) ->
      let definition d = node "=" [ pattern d.pvb_pat; term d.pvb_expr ] in
      node (if flag = Recursive then "letrec" else "let") (List.map definition definitions @ [ term body ])
  | Pexp_letop { let_; ands; body } ->
      let pair (p, t) next = (node "tuple" [ p; pattern next.pbop_pat ], call next.pbop_op.txt [ t; term next.pbop_exp ]) in
      let p, t = List.fold_left pair (pattern let_.pbop_pat, term let_.pbop_exp) ands in
      call let_.pbop_op.txt [ t; node "fun" [ p; term body ] ]
  | Pexp_constraint (inner, _) -> node "typed" [ term inner ]
  | Pexp_assert claim -> node "assert" [ term claim ]
  | _ -> raise Left_out

and field ((label, value) : Longident.t Location.loc * expression) : string = node (path label) [ term value ]

and arm (a : case) : string =
  node "arm" ((pattern a.pc_lhs :: List.map term (Option.to_list a.pc_guard)) @ [ term a.pc_rhs ])

let answer (text : string) : string =
  match Parse.expression (Lexing.from_string text) with
  | exception _ -> "no parse"
  | parsed -> ( try term parsed with Left_out -> "left out" | No_parse -> "no parse")

let () =
  ignore (Warnings.parse_options false "-a");
  let input = Scanf.Scanning.from_channel stdin in
  while not (Scanf.Scanning.end_of_input input) do
    print_endline (Scanf.bscanf input "%s@\000" answer)
  done
