//! Loops run in flat memory, and the memory limit bounds the process. `--timings` tells the peak on Linux.

use crate::support::{BINARY, interleaved, prints, run};

/// What a term prints, on both streams, and the process's peak memory in MiB.
fn measure(term: &str) -> (String, f64) {
    let ran = run(&["run", "--timings", "-"], term);
    let peak = ran.err.rsplit_once("peak ").unwrap().1.split(' ').next().unwrap().parse().unwrap();
    (ran.out + &ran.err, peak)
}

const HELPERS: &str = "let rec forever x = forever x
let rec fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)
let rec times n f a = if n = 0 then a else times (n - 1) f (f a)
let rec tree n = Node (tree (2 * n), n, tree (2 * n + 1))
let upto n = List.init n (fun i -> i)
";

/// Each would take over 100 MiB if its thunks piled up.
#[test]
fn accumulators_take_flat_memory() {
    for (term, value) in [
        (
            "let rec loop i r = if i = 0 then r.n else loop (i - 1) {r with n = r.n + 1} in loop 1000000 {n = 0}",
            "1000000",
        ),
        ("List.fold_left (+) 0 (upto 1000000)", "499999500000"),
        ("List.fold_left (fun (a, b) x -> (a + x, b + 1)) (0, 0) (upto 1000000)", "(499999500000, 1000000)"),
        ("let rec go i a = if i = 0 then a else go (i - 1) (a +. float i) in go 1000000 0.", "500000500000."),
        ("(fun list -> List.fold_left (fun a x -> max a x) 0 list) (upto 3000000)", "2999999"),
        (
            "(times 500000 (fun r -> {a = {b = Some (Option.get r.a.b + 1)}}) {a = {b = Some 0}}).a.b",
            "`Some 500000",
        ),
        // Each round keeps a large string alive until its thunk is evaluated.
        (
            "let big = times 17 (fun s -> s ^ s) \"x\" in let rec go n a = let s = big ^ \"y\" in \
             if n = 0 || s = \"\" then a else go (n - 1) (max a (String.length s)) in go 1000 0",
            "131073",
        ),
        // The first value is costly, or is a long loop itself.
        ("times 2000000 succ (fib 25)", "2075025"),
        ("times 2000000 succ (times 1000000 succ 0)", "3000000"),
        // A part that is never needed fails, never ends, or is infinite.
        ("fst (times 1000000 (fun (a, b) -> (a + 1, b)) (0, 1 / 0))", "1000000"),
        (
            "(times 1000000 (fun r -> {n = r.n + 1; old = r.old; own = forever 1}) {n = 0; old = forever 0}).n",
            "1000000",
        ),
        ("fst (times 1000000 (fun (a, b) -> (a + 1, b * 2)) (0, 1))", "1000000"),
        ("(times 1000000 (fun r -> {n = r.n + 1; bad = failwith (string_of_int r.n)}) {n = 0}).n", "1000000"),
        ("(times 1000000 (fun r -> {r with n = r.n + 1}) {n = 0; all = tree 1}).n", "1000000"),
        (
            "List.length (String.split_on_char ',' (String.concat \",\" (List.init 20000 (fun _ -> \"née\"))))",
            "20000",
        ),
    ] {
        let (printed, peak) = measure(&format!("{HELPERS}{term}"));
        assert!(printed.contains(&format!(" = {value}\n")) && peak < 64.0, "{term}: {printed}");
    }
}

#[test]
fn thunks_that_are_tried_and_never_needed_do_no_harm() {
    for item in ["forever i", "i / 0", "fib 40", "tree i", "times 60 (fun s -> s ^ s) \"x\""] {
        // The budget is enough for the list, and not for any one item.
        let program = format!("{HELPERS}List.length (List.rev (List.init 50000 (fun i -> {item})))");
        let ran = run(&["run", "--steps", "1000000", "-"], program);
        assert!(ran.code == 0 && ran.out.ends_with("- : int = 50000\n"), "{item}: {ran:?}");
    }
    let failing =
        format!("{HELPERS}List.fold_left (+) 0 (List.rev (List.init 50000 (fun i -> 1 / (i - 20000))))");
    let raising = failing.replace("1 / (i - 20000)", "if i = 20000 then failwith (string_of_int i) else i");
    assert!(run(&["run", "-"], raising).err.contains(r#"raised Failure "20000""#));
    assert!(
        run(&["run", "-"], failing).err.contains("division by zero"),
        "an error that is needed is still reported"
    );
}

#[test]
fn data_that_is_deep_and_wide_survives_collections() {
    let sum =
        "let rec sum total = function L -> total | N (t, [a], b) -> sum (total + a + String.length b) t";
    let build = "let rec build n t = if n = 0 then t else build (n - 1) (N (t, [n], \"ab\"))";
    prints(&[(&format!(":eval {sum} in {build} in sum 0 (build 300000 L)"), "- : int = 45000750000")]);
}

#[test]
fn strings_that_share_characters_keep_their_own() {
    let term = "let a = \"x\" ^ string_of_int 1 in let b = a ^ \"y\" and c = a ^ \"z\" in \
                let long = List.fold_left (fun s i -> s ^ string_of_int (i mod 10)) b (List.init 200000 Fun.id) in \
                (b, c, String.length long, String.sub long 199990 13, String.drop b 1 ^ c, a)";
    assert!(run(&["run", "-"], term).out.ends_with(
        r#"("x1y", "x1z", 200003, "7890123456789", "1yx1z", "x1")
"#
    ));
}

#[test]
fn names_far_out_survive_collections() {
    let lets: String = (0..200).map(|i| format!("let x{i} = string_of_int {i} in ")).collect();
    let term = format!(
        ":eval {lets}let rec go n a = if n = 0 then a ^ x0 ^ x100 ^ x199 else go (n - 1) (max a x70) in go 100000 x9"
    );
    prints(&[(&term, "- : string = \"90100199\"")]);
}

#[test]
fn the_limit_bounds_the_process() {
    for term in [
        "let rec deep n = 1 + deep n in deep 0",
        "let rec grow l = grow (l :: l :: l) in grow []",
        "let rec nest t = nest (N (t, 1, [t], t, t)) in nest L",
        "let rec double s = if s = \"\" then s else double (s ^ s) in double \"x\"",
    ] {
        let (printed, peak) = measure(term);
        assert!(printed.contains("memory limit of 640 MiB") && peak < 640.0 * 1.25, "{term}: {printed}");
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", r#"ulimit -d 150000; exec "$0" run -"#, BINARY]);
        let printed = interleaved(shell, &format!("{term}\n1 + 1"));
        assert!(
            printed.contains("no more memory") && printed.ends_with("- : int = 2\n"),
            "{term}: {printed}"
        );
    }
}
