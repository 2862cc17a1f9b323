//! Signals, limits and closed pipes, on the real binary.

#![cfg(target_os = "linux")]

mod common;

use common::{Folder, Run, finish, locdom, size};
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command};

/// A folder with an instance that no engine finishes.
fn with_hard(family: &str) -> Folder {
    let folder = Folder::with(&[]);
    folder.write("hard", &folder.output(&format!("generate {family}"), ""));
    folder
}

fn signal(child: &Child, name: &str) {
    assert!(Command::new("sh").args(["-c", &format!("kill -{name} {}", child.id())]).status().unwrap().success());
}

/// Signals the run once its log has shown `marker`.
fn stopped_after(folder: &Folder, arguments: &str, marker: &str, name: &str) -> Run {
    let mut child = folder.start(&mut locdom(&format!("hard -vvv {arguments}")));
    let mut log = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(log.any(|line| line.unwrap().contains(marker)), "the log never showed {marker}");
    signal(&child, name);
    drop(log);
    finish(child)
}

fn lower_bound(answer: &str) -> usize {
    answer.lines().find_map(|line| line.strip_prefix("c lower-bound ")).unwrap().parse().unwrap()
}

fn assert_answered(folder: &Folder, run: &Run) {
    assert_eq!((run.code, run.out.matches("c status feasible").count()), (0, 1), "{}", run.err);
    assert!(lower_bound(&run.out) < size(&run.out));
    folder.output("check hard", &run.out);
}

#[test]
fn a_signal_while_reading_is_honoured_once_the_input_is_whole() {
    let folder = with_hard("grid 200 200");
    let text = std::fs::read(folder.0.path().join("hard")).unwrap();
    let mut child = folder.start(&mut locdom(""));
    let (mut input, (first, rest)) = (child.stdin.take().unwrap(), text.split_at(text.len() / 2));
    // This is more than a pipe holds, so the solver is reading when the write returns.
    input.write_all(first).unwrap();
    signal(&child, "TERM");
    input.write_all(rest).unwrap();
    drop(input);
    assert_answered(&folder, &finish(child));
}

#[test]
fn a_signal_around_kernelization_gives_a_valid_set() {
    let folder = with_hard("king 300 300");
    for (marker, name) in [("read ", "TERM"), ("kernel: ", "INT")] {
        assert_answered(&folder, &stopped_after(&folder, "", marker, name));
    }
}

#[test]
fn a_signal_in_any_engine_gives_a_valid_set() {
    let folder = with_hard("grid 22 22");
    let engines = ["dp", "contraction", "cores", "branch", "local", "regions", "auto --threads 2", "auto --heuristic"];
    for engine in engines {
        assert_answered(&folder, &stopped_after(&folder, &format!("--engine {engine}"), "has done", "TERM"));
    }
}

#[test]
fn a_stopped_run_never_claims_more_than_the_optimum() {
    // A cycle of n vertices needs 2n/5 sensors, rounded up, and the 7 by 300 grid needs 698.
    let mut stopped_with_a_bound = 0;
    for (family, optimum) in [("cycle 30001 --shuffle", 12_001), ("grid 7 300", 698)] {
        let folder = with_hard(family);
        for engine in ["--engine auto", "--engine cores", "--engine branch", "--engine local"] {
            let signalled = stopped_after(&folder, engine, "has done", "TERM");
            for run in [signalled, folder.run(&format!("hard {engine} --time-limit 0.3"), "")] {
                assert!(lower_bound(&run.out) <= optimum && optimum <= size(&run.out), "{family} {engine}");
                stopped_with_a_bound +=
                    usize::from(run.out.contains("feasible") && 2 * lower_bound(&run.out) > optimum);
            }
        }
    }
    assert!(stopped_with_a_bound > 0);
}

#[test]
fn exact_mode_never_prints_an_unproven_set() {
    let folder = with_hard("hypercube 9");
    for run in [stopped_after(&folder, "--exact", "has done", "TERM"), folder.run("hard --exact --time-limit 0.1", "")]
    {
        assert_eq!(run.code, 3);
        assert!(run.out.starts_with("c status unknown\n") && run.out.lines().all(|line| line.starts_with("c ")));
    }
}

#[test]
fn a_time_limit_gives_a_valid_set() {
    let folder = with_hard("random-sets 400 600");
    for limit in ["0", "0.3"] {
        assert_answered(&folder, &folder.run(&format!("hard --time-limit {limit}"), ""));
    }
}

#[test]
fn the_dynamic_program_alone_stops_at_the_memory_limit() {
    let folder = with_hard("grid 18 18");
    let run = folder.run("hard --engine dp --memory-limit 64", "");
    assert!(run.code == 3 && run.out.starts_with("c status unknown"), "{}", run.out);
    assert!(run.err.contains("width 18") && run.err.contains("64 MB"), "{}", run.err);
    assert_answered(&folder, &folder.run("hard --memory-limit 64 --time-limit 1", ""));
}

#[test]
fn the_best_set_survives_a_real_memory_cap() {
    let folder = with_hard("king 400 400");
    let capped =
        format!("ulimit -v 400000; exec {} hard --time-limit 3 --memory-limit 8000", env!("CARGO_BIN_EXE_locdom"));
    assert_answered(&folder, &finish(folder.start(Command::new("sh").args(["-c", &capped]))));
}

#[test]
fn a_closed_output_pipe_ends_the_run_quietly() {
    let folder = with_hard("grid 200 200");
    for arguments in ["hard --time-limit 0", "generate grid 300 300", "completions zsh"] {
        let mut child = folder.start(&mut locdom(arguments));
        drop(child.stdout.take());
        let run = finish(child);
        assert_eq!((run.code, &run.err[..]), (0, ""));
    }
}
