(*** primes *)
let is_prime n =
  let n = abs n in
  let rec no_divisor d = d * d > n || (n mod d <> 0 && no_divisor (d + 1)) in
  n > 1 && no_divisor 2
let rec sieve = function [] -> [] | p :: rest -> p :: sieve (List.filter (fun n -> n mod p <> 0) rest)
let goldbach n =
  let rec aux d = if is_prime d && is_prime (n - d) then (d, n - d) else aux (d + 1) in
  aux 2
let answer = (List.length (sieve (List.init 2000 (fun i -> i + 2))), goldbach 1856)

(*** factors *)
let rec gcd a b = if b = 0 then a else gcd b (a mod b)
let factors n =
  let rec aux d n =
    if n = 1 then []
    else if n mod d = 0 then
      match aux d (n / d) with
      | (h, k) :: t when h = d -> (h, k + 1) :: t
      | l -> (d, 1) :: l
    else aux (d + 1) n
  in
  aux 2 n
let phi n = List.length (List.filter (fun k -> gcd n k = 1) (List.init n succ))
let answer = (factors 315, phi 10090)

(*** powers *)
let rec power (b : int) (e : int) : int =
  if e = 0 then 1 else let h = power b (e / 2) in if e land 1 = 0 then h * h else b * h * h
let rec fib = function 0 | 1 as n -> n | n -> fib (n - 1) + fib (n - 2)
let rec ackermann m n = match m, n with
  | 0, n -> n + 1
  | m, 0 -> ackermann (m - 1) 1
  | m, n -> ackermann (m - 1) (ackermann m (n - 1))
let answer = [ power 3 20; fib 24; ackermann 2 3; 1 lsl 10; -7 / 2; -7 mod 2 ]

(*** newton *)
let rec fixpoint f x = let y = f x in if compare (Float.abs (x -. y)) 1e-9 < 0 then y else fixpoint f y
let root x = fixpoint (fun y -> (y +. x /. y) /. 2.) 1.
let answer = root 2.

(*** shapes *)
type point = { x : float; y : float }
type shape = Circle of point * float | Rectangle of { corner : point; width : float; height : float }
let pi = 4. *. atan 1.
let area = function Circle (_, r) -> pi *. r ** 2. | Rectangle { width; height; _ } -> width *. height
let distance p q = sqrt ((p.x -. q.x) ** 2. +. (p.y -. q.y) ** 2.)
let origin = { x = 0.; y = 0. }
let answer = (area (Circle (origin, 2.)), distance origin { x = 3.; y = -4. }, truncate (float 7 /. 2.))

(*** queens *)
let safe q placed =
  let rec go d = function [] -> true | c :: rest -> c <> q && abs (c - q) <> d && go (d + 1) rest in
  go 1 placed
let queens n =
  let columns = List.init n (fun i -> i + 1) in
  let rec place k =
    if k = 0 then [ [] ]
    else List.concat_map (fun placed -> List.filter_map (fun q -> if safe q placed then Some (q :: placed) else None) columns) (place (k - 1))
  in
  place n
let answer = (List.length (queens 8), queens 4)

(*** numerals *)
let numerals = [ 1000, "M"; 900, "CM"; 500, "D"; 400, "CD"; 100, "C"; 90, "XC"; 50, "L"; 40, "XL"; 10, "X"; 9, "IX"; 5, "V"; 4, "IV"; 1, "I" ]
let rec roman n =
  if n = 0 then "" else let v, s = List.find (fun (v, _) -> v <= n) numerals in s ^ roman (n - v)
let fizzbuzz n = match n mod 3, n mod 5 with
  | 0, 0 -> "FizzBuzz" | 0, _ -> "Fizz" | _, 0 -> "Buzz" | _ -> string_of_int n
let answer = roman 1994 :: List.map fizzbuzz [ 3; 7; 10; 15 ]

(*** ciphers *)
let shift k c =
  let from base = Char.chr ((Char.code c - Char.code base + k) mod 26 + Char.code base) in
  match c with 'a' .. 'z' -> from 'a' | 'A' .. 'Z' -> from 'A' | _ -> c
let answer = String.map (shift 13) "Hello, World!" ^ String.make 2 '?' ^ String.uppercase_ascii (String.sub "rowsub" 0 3)

(*** peano *)
type nat = Z | S of nat
let rec plus a b = match a with Z -> b | S a -> S (plus a b)
let rec times a b = match a with Z -> Z | S a -> plus b (times a b)
let rec to_int = function Z -> 0 | S n -> 1 + to_int n
let rec even = function Z -> true | S n -> odd n
and odd = function Z -> false | S n -> even n
let three = S (S (S Z))
let answer = (to_int (times three three), even three)

(*** dates *)
type day = Mon | Tue | Wed | Thu | Fri | Sat | Sun
let is_weekend = function Sat | Sun -> true | _ -> false
let is_leap y = (y mod 4 = 0 && y mod 100 <> 0) || y mod 400 = 0
let days_in month year =
  match month with
  | 2 -> if is_leap year then 29 else 28
  | 4 | 6 | 9 | 11 -> 30
  | m when m >= 1 && m <= 12 -> 31
  | _ -> invalid_arg "days_in"
let answer = (List.sort compare [ Sun; Mon; Fri ], is_weekend Sat, days_in 2 2000)

(*** hanoi and gray codes *)
let rec hanoi n a b c = if n = 0 then [] else hanoi (n - 1) a c b @ ((a, b) :: hanoi (n - 1) c b a)
let rec gray n =
  if n = 0 then [ "" ]
  else begin
    let g = gray (n - 1) in
    List.map (( ^ ) "0") g @ List.rev_map (( ^ ) "1") g
  end
let answer = (hanoi 2 'a' 'b' 'c', gray 3)

(*** change *)
let rec ways amount coins =
  match coins with
  | _ when amount = 0 -> 1
  | [] -> 0
  | c :: rest -> if amount < 0 then 0 else ways (amount - c) coins + ways amount rest
let collatz n = let rec go n k = if n = 1 then k else go (if n mod 2 = 0 then n / 2 else 3 * n + 1) (k + 1) in go n 0
let answer = ways 100 [ 50; 25; 10; 5; 1 ], collatz 27
