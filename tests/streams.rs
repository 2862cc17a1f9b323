//! graph6 and sparse6 streams, on the real binary.

mod common;

use common::{Folder, finish, locdom, size};
use std::io::{BufRead, BufReader, Write};

/// A graph on up to 62 vertices, or on 512.
fn graph6(vertices: usize, mut is_edge: impl FnMut(usize, usize) -> bool) -> String {
    let bits: Vec<bool> = (0..vertices).flat_map(|v| (0..v).map(move |u| (u, v))).map(|(u, v)| is_edge(u, v)).collect();
    let six = |bits: &[bool]| bits.iter().zip((0..6).rev()).map(|(&bit, place)| u8::from(bit) << place).sum::<u8>();
    let size = if vertices == 512 { vec![63, 0, 8, 0] } else { vec![vertices as u8] };
    size.into_iter().chain(bits.chunks(6).map(six)).map(|number| char::from(63 + number)).collect()
}

#[test]
fn each_line_is_answered_before_the_next_is_sent() {
    let folder = Folder::with(&[]);
    let mut child = folder.start(&mut locdom("--threads 2"));
    let (mut input, mut output) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for (line, answer) in
        [(">>graph6<<DhC", "DhC optimal 2 2 4"), ("@", "@ optimal 1 1"), (":DaYn", ":DaYn optimal 2 2 4")]
    {
        writeln!(input, "{line}").unwrap();
        assert_eq!(output.next().unwrap().unwrap(), answer);
    }
    drop(input);
    assert!(output.next().is_none() && child.wait().unwrap().success());
}

#[test]
fn threads_keep_the_order_of_the_input() {
    let mut rng = fastrand::Rng::with_seed(1);
    let vertices = |at: usize| if at.is_multiple_of(500) { 30 } else { 1 + at % 9 };
    let codes: Vec<String> = (0..12_000).map(|at| graph6(vertices(at), |_, _| rng.u8(..4) == 0)).collect();
    let folder = Folder::with(&[("graphs", &codes.join("\n"))]);
    let sizes = |threads: usize| -> Vec<String> {
        let output = folder.output(&format!("graphs --threads {threads}"), "");
        output.lines().map(|line| line.split(' ').take(3).collect()).collect()
    };
    let alone = sizes(1);
    assert!(alone.len() == codes.len() && alone.iter().zip(&codes).all(|(line, code)| line.starts_with(code)));
    assert!(sizes(3) == alone);
}

#[test]
fn a_bad_line_keeps_the_answers_before_it() {
    for bad in ["Chh", "two words", "C\0"] {
        let run = Folder::with(&[]).run("--threads 2", &format!("DhC\n\n@\n{bad}\nA_\n"));
        assert_eq!((run.code, &run.out[..]), (2, "DhC optimal 2 2 4\n@ optimal 1 1\n"));
        assert!(run.err.contains("line 4: "), "{}", run.err);
    }
}

#[test]
fn the_limit_gives_the_best_set_of_the_graph_at_hand() {
    let cube = graph6(512, |u, v| (u ^ v).is_power_of_two());
    for (rest, code) in [("", 0), ("@\n", 3)] {
        let folder = Folder::with(&[("graphs", &format!("DhC\n{cube}\n{rest}"))]);
        let run = folder.run("graphs --time-limit 0.5", "");
        let lines: Vec<&str> = run.out.lines().collect();
        assert!(
            run.code == code && lines.len() == 2 && lines[1].starts_with(&format!("{cube} feasible ")),
            "{}",
            run.err
        );
    }
}

#[test]
fn a_stalled_stream_ends_at_the_limit_with_its_answers() {
    let folder = Folder::with(&[]);
    let mut child = folder.start(&mut locdom("--time-limit 0.5"));
    let mut input = child.stdin.take().unwrap();
    writeln!(input, "DhC").unwrap();
    let run = finish(child);
    assert_eq!((run.code, &run.out[..]), (3, "DhC optimal 2 2 4\n"));
}

#[test]
fn sparse6_gives_the_graph_that_graph6_does() {
    // The Petersen graph, and a graph on 4 vertices whose padding must not be taken for an edge.
    for (sparse, dense) in [(":I`ES@obGkqegW~", "IheA@GUAo"), (":CoJ", "CW")] {
        let folder = Folder::with(&[]);
        assert_eq!(folder.output("export --to hgr", sparse), folder.output("export --to hgr", dense));
        assert!(size(&folder.output("", &folder.output("export --to hgr", sparse))) > 1);
    }
}
