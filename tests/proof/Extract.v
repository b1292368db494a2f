(** The proved inference, as OCaml. Its numbers become machine integers. *)

From Coq Require Import Extraction ExtrOcamlBasic ExtrOcamlNatInt.
Require Import Statements.

Extraction "proved.ml" infer matching.
