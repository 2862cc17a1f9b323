//! The validator's verdicts and witnesses.

use std::process::Command;

const PATH: &str = "c five in a row\r\np tw 5 5\r\n1 2\r\n2 3\r\n\r\n3 4\r\n4 5\r\n3 3\r\n";
const PATH_TD: &str = "s td 4 2 5\nb 1 1 2\nb 2 2 3\nb 3 3 4\nb 4 4 5\n1 2\n2 3\n3 4\n";
const TESTS: &str = "p tc 3 3\n1\n2\n0\n";
const TABLE: &str = "name,a,b,c\nant,1,x,p\nbee,1.0,y,\ncat,,X,q\nkitten,,x,q\n";

/// `flags` stand between the two files.
fn assert_verdict(instance: &str, flags: &str, answer: &str, code: i32, message: &str) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("instance"), instance).unwrap();
    std::fs::write(folder.path().join("answer"), answer).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_locdom-verify"));
    let output =
        command.current_dir(&folder).arg("instance").args(flags.split_whitespace()).arg("answer").output().unwrap();
    let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert!(output.status.code() == Some(code) && printed.contains(message), "expected {message:?}, got {printed:?}");
}

#[test]
fn solutions() {
    let cases = [
        (PATH, "", "c status optimal\n2\n2\n4\n", 0, "valid: size 2"),
        (PATH, "", "2\n1\n2\n", 1, "vertex 4 is not dominated"),
        (PATH, "", "2\n2\n5\n", 1, "vertex 1 and vertex 3 look alike"),
        (PATH, "--problem identifying-code", "2\n2\n4\n", 1, "vertex 1 and vertex 2 look alike"),
        (PATH, "--problem=identifying-code", "3\n1\n3\n5\n", 0, "valid"),
        (PATH, "--differences 2", "4\n1\n2\n4\n5\n", 0, "valid"),
        (PATH, "--differences 2", "4\n1\n2\n3\n4\n", 1, "too few chosen sensors see item 5"),
        (TESTS, "--differences 2", "2\n1\n2\n", 0, "valid"),
        (
            "p tc 2 3\n1\n2\n1 2\n",
            "--differences 2",
            "2\n1\n3\n",
            1,
            "too few chosen sensors separate item 1 and item 2",
        ),
        (PATH, "--require 1", "2\n2\n4\n", 1, "the required sensor 1"),
        (PATH, "--forbid 4", "2\n2\n4\n", 1, "the forbidden sensor 4"),
        (PATH, "", "3\n2\n4\n", 1, "the size is given as 3"),
        (PATH, "", "3\n2\n4\n4\n", 1, "listed twice"),
        (PATH, "", "2\n2\n6\n", 1, "not a number from 1 to 5"),
        (PATH, "", "c status unknown\n", 1, "no size line"),
        (PATH, "--problem colouring", "", 2, "usage"),
        ("p tw 5 4\n1 2\n", "", "0\n", 1, "promises 4"),
        (TESTS, "", "2\n1\n2\n", 0, "valid"),
        (TESTS, "", "2\n1\n3\n", 1, "item 2 and item 3 look alike"),
        (TESTS, "--problem discriminating-code", "2\n1\n2\n", 1, "item 3 is in no chosen test"),
        ("p tc 2 2 2\n1 3\n4 2\n", "", "1\n4\n", 0, "valid"),
        ("p tc 2 2 2\n1 3\n4 2\n", "", "1\n2\n", 1, "from 3 to 4"),
        ("p hs 3 2\n1 2\n3\n", "", "1\n2\n", 1, "set 2 is not hit"),
        ("p hs 3 2\n1 2\n3\n", "", "2\n2\n3\n", 0, "valid"),
        (TABLE, "", "2\n2\n3\n", 0, "valid"),
        ("name,a,b\nant,A/G,x\nbee,G|A,y\n", "", "1\n1\n", 1, "look alike"),
        ("name,a,b\nant,1,x\nbee,NaN,y\n", "", "1\n1\n", 1, "look alike"),
        ("a b\nb c\n", "", "1\nb\n", 2, "does not read this form"),
        ("source,target\n1,2\n2,3\n", "", "1\n2\n", 2, "does not read this form"),
        (",name,a\n0,ant,x\n1,bee,y\n", "", "1\n1\n", 2, "does not read this form"),
        ("##fileformat=VCFv4.2\n", "", "0\n", 2, "does not read this form"),
        (PATH, "", "{\"sensors\":[2,4]}", 2, "does not read solutions in JSON"),
        (TABLE, "", "2\n1\n3\n", 1, "item 2 (bee) and item 3 (cat) look alike"),
    ];
    for (instance, flags, answer, code, message) in cases {
        assert_verdict(instance, flags, answer, code, message);
    }
}

#[test]
fn decompositions() {
    assert_verdict(PATH, "--td", PATH_TD, 0, "valid: width 1");
    assert_verdict(TESTS, "--td", "s td 2 4 6\nb 1 1 4\nb 2 2 5 3 6\n1 2\n", 0, "valid: width 3");
    let damages = [
        ("b 2 2 3", "b 2 2", "no bag holds the edge 2 3"),
        ("b 4 4 5", "b 4 4", "vertex 5 is in no bag"),
        ("\n3 4\n", "\n1 4\n", "the bags that hold vertex 4"),
        ("\n3 4\n", "\n", "bag 4 is not connected"),
        ("\n3 4\n", "\n3 4\n4 1\n", "cycle"),
        ("\n3 4\n", "\n3 4\n4 3\n", "cycle"),
        ("\n3 4\n", "\n3 4\n1 1\n", "cycle"),
        ("td 4 2 5", "td 4 3 5", "the header disagrees"),
        ("td 4 2 5", "td 4 2 6", "for 6 vertices"),
        ("b 4 4 5", "b 3 4 5", "listed twice"),
    ];
    for (old, new, message) in damages {
        assert_verdict(PATH, "--td", &PATH_TD.replace(old, new), 1, message);
    }
}
