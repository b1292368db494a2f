(*** last and nth *)
let rec last = function [] -> None | [ x ] -> Some x | _ :: t -> last t
let rec last_two = function
  | [] | [ _ ] -> None
  | [ x; y ] -> Some (x, y)
  | _ :: t -> last_two t
let rec at k = function
  | [] -> None
  | h :: t -> if k = 0 then Some h else at (k - 1) t
let answer = (last [ "a"; "b" ], last_two [ 1; 2; 3 ], at 2 [ 'x'; 'y' ])

(*** palindromes *)
let rev list =
  let rec aux acc = function [] -> acc | h :: t -> aux (h :: acc) t in
  aux [] list
let is_palindrome list = list = rev list
let explode s = List.init (String.length s) (String.get s)
let answer = List.map (fun s -> is_palindrome (explode s)) [ "level"; "rowsub"; "" ]

(*** flattening *)
type 'a node = One of 'a | Many of 'a node list
let flatten list =
  let rec aux acc = function
    | [] -> acc
    | One x :: t -> aux (x :: acc) t
    | Many l :: t -> aux (aux acc l) t
  in
  List.rev (aux [] list)
let answer = flatten [ One "a"; Many [ One "b"; Many [ One "c"; One "d" ]; One "e" ] ]

(*** run lengths *)
type 'a rle = Single of 'a | Run of int * 'a
let rec compress = function
  | a :: (b :: _ as t) -> if a = b then compress t else a :: compress t
  | smaller -> smaller
let encode l =
  let make count x = if count = 1 then Single x else Run (count, x) in
  let rec aux count acc = function
    | [] -> []
    | [ x ] -> make (count + 1) x :: acc
    | a :: (b :: _ as t) when a = b -> aux (count + 1) acc t
    | a :: t -> aux 0 (make (count + 1) a :: acc) t
  in
  List.rev (aux 0 [] l)
let decode l = List.concat_map (function Single x -> [ x ] | Run (n, x) -> List.init n (fun _ -> x)) l
let sample = [ 1; 1; 1; 2; 3; 3; 1 ]
let answer = (compress sample, encode sample, decode (encode sample) = sample)

(*** slices *)
let split list n =
  let rec aux i acc = function
    | [] -> List.rev acc, []
    | h :: t as l -> if i = 0 then List.rev acc, l else aux (i - 1) (h :: acc) t
  in
  aux n [] list
let rotate list n =
  let len = List.length list in
  let n = if len = 0 then 0 else (n mod len + len) mod len in
  if n = 0 then list else let a, b = split list n in b @ a
let rec range a b = if a > b then [] else a :: range (a + 1) b
let answer = rotate (range 1 8) (-2)

(*** combinations *)
let rec choose_k k list =
  if k <= 0 then [ [] ]
  else match list with
    | [] -> []
    | h :: tl -> List.map (fun l -> h :: l) (choose_k (k - 1) tl) @ choose_k k tl
let rec insert_everywhere x = function
  | [] -> [ [ x ] ]
  | y :: ys as l -> (x :: l) :: List.map (List.cons y) (insert_everywhere x ys)
let rec permutations = function
  | [] -> [ [] ]
  | x :: xs -> List.concat (List.map (insert_everywhere x) (permutations xs))
let answer = (choose_k 2 [ 1; 2; 3; 4 ], List.length (permutations [ 1; 2; 3; 4; 5; 6 ]))

(*** sorting *)
let rec quicksort = function
  | [] -> []
  | pivot :: rest ->
    let smaller, larger = List.partition (fun x -> x < pivot) rest in
    quicksort smaller @ [ pivot ] @ quicksort larger
let rec merge cmp a b =
  match a, b with
  | [], l | l, [] -> l
  | x :: xs, y :: _ when cmp x y <= 0 -> x :: merge cmp xs b
  | _, y :: ys -> y :: merge cmp a ys
let rec halve = function
  | ([] | [ _ ]) as l -> (l, [])
  | x :: y :: t -> let l, r = halve t in (x :: l, y :: r)
let rec merge_sort cmp = function
  | ([] | [ _ ]) as l -> l
  | l -> let a, b = halve l in merge cmp (merge_sort cmp a) (merge_sort cmp b)
let answer = (quicksort [ 3; 1; 4; 1; 5; 9; 2; 6 ], merge_sort compare [ "pear"; "fig"; "apple" ])

(*** word counts *)
let bump word counts =
  match List.assoc_opt word counts with
  | None -> (word, 1) :: counts
  | Some n -> (word, n + 1) :: List.remove_assoc word counts
let answer =
  "the cat and the hat and the bat"
  |> String.split_on_char ' '
  |> List.fold_left (fun counts w -> bump w counts) []
  |> List.sort (fun (a, m) (b, n) -> if m <> n then compare n m else String.compare a b)

(*** matrices *)
let rec transpose = function
  | [] | [] :: _ -> []
  | rows -> List.map List.hd rows :: transpose (List.map List.tl rows)
let dot u v = List.fold_left ( + ) 0 (List.map2 ( * ) u v)
let multiply a b = let columns = transpose b in List.map (fun row -> List.map (dot row) columns) a
let answer = multiply [ [ 1; 2 ]; [ 3; 4 ] ] [ [ 5; 6 ]; [ 7; 8 ] ]

(*** queues *)
type 'a queue = { front : 'a list; back : 'a list }
exception Empty
let empty = { front = []; back = [] }
let norm = function { front = []; back } -> { front = List.rev back; back = [] } | q -> q
let enqueue x q = norm { q with back = x :: q.back }
let dequeue = function
  | { front = []; _ } -> raise Empty
  | { front = x :: front; back } -> (x, norm { front; back })
let answer = let x, q = dequeue (enqueue 3 (enqueue 2 (enqueue 1 empty))) in (x, fst (dequeue q))

(*** long lists *)
let rec upto acc n = if n = 0 then acc else upto (n :: acc) (n - 1)
let answer = upto [] 200_000 |> List.filter (fun n -> n mod 3 = 0) |> List.rev_map (fun n -> n * n) |> List.fold_left ( + ) 0

(*** pascal *)
let next row = List.map2 (+) (0 :: row) (row @ [0]);;
let rec pascal n = if n = 0 then [1] else next (pascal (n-1));;
let answer = pascal 10;;
