//! Files as people save them give the same results as clean ones.

use crate::support::{checked, run, run_in};

const CLEAN: &str = "let café = {prix = 1}\nlet f r =\n  r with {thé = \"é\"}\n(f café).thé\ncafé.zz\n";

#[test]
fn every_way_of_saving_reads_alike() {
    let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
        (mark.to_owned() + CLEAN).encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let variants: [(&str, Vec<u8>); 11] = [
        ("byte-order mark", format!("\u{feff}{CLEAN}").into()),
        ("UTF-16LE", utf16("\u{feff}", u16::to_le_bytes)),
        ("UTF-16BE", utf16("\u{feff}", u16::to_be_bytes)),
        ("UTF-16 with no mark", utf16("", u16::to_le_bytes)),
        ("Windows-1252", CLEAN.chars().map(|c| c as u8).collect()),
        ("CRLF", CLEAN.replace('\n', "\r\n").into()),
        ("CR", CLEAN.replace('\n', "\r").into()),
        ("tabs", CLEAN.replace("  ", "\t").into()),
        ("no last newline", CLEAN.trim_end().into()),
        ("no-break spaces", CLEAN.replace(' ', "\u{a0}").into()),
        ("decomposed accents", CLEAN.replacen('é', "e\u{301}", 3).into()),
    ];
    assert_eq!(checked(CLEAN).len(), 4);
    for (name, bytes) in variants {
        // Columns count the characters of the file as it is.
        let (mut found, extra) = (checked(&bytes), u64::from(name == "decomposed accents"));
        for key in ["column", "end_column"] {
            let column = &mut found[3]["error"]["labels"][0][key];
            *column = (column.as_u64().unwrap() - extra).into();
        }
        assert_eq!(found, checked(CLEAN), "{name}");
        assert_eq!(run(&[], &bytes).out, run(&[], CLEAN).out, "{name}, piped");
    }
}

#[test]
fn columns_count_characters() {
    assert_eq!(checked("let 名前 = \"😀\" in\t名前 ^ nope")[0]["error"]["column"], 22);
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let program = ":trace \"\x1b[2J\u{9b}\" ^ 1 // \x07\u{202e}\n:why\n:step\nquit\n:eval \"\\u{1b}\x08\"\n\x1b]0;x\n:load \x1b\n:set \x1b";
    for ran in [run(&[], program), run(&["check", "--format", "json", "-"], program)] {
        assert!(!(ran.out + &ran.err).contains(|c: char| (c.is_control() && c != '\n') || c == '\u{202e}'));
    }
}

#[test]
fn what_is_no_text_is_named() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("picture"),
        b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\x01\x02\x03\x04\x05\x06\x07\x08",
    )
    .unwrap();
    std::fs::write(folder.path().join("wide"), b"\xff\xfe\0\0x\0\0\0").unwrap();
    std::fs::write(folder.path().join("cut"), b"\xff\xfe1\0\n").unwrap();
    for (path, cause) in
        [("picture", "binary file"), (".", "folder"), ("wide", "UTF-32"), ("cut", "UTF-16LE")]
    {
        let ran = run_in(folder.path(), &["check", path], "");
        assert!(ran.code == 2 && ran.err.contains(cause), "{ran:?}");
    }
}
