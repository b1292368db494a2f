//! Reports where rowsub and OCaml disagree.

/// Fails if there are any differences, and shows the shortest of them.
pub fn assert_none(mut faults: Vec<String>) {
    faults.sort_by_key(String::len);
    assert!(
        faults.is_empty(),
        "{} differ, such as:\n{}",
        faults.len(),
        faults[..faults.len().min(60)].join("\n")
    );
}
