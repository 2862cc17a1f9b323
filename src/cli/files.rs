//! Reads and writes the files that the user names.

use super::failure::Failure;
use super::stalls::{INPUT, Watched};
use crate::format;
use std::io::{self, Read, Write};
use std::path::Path;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

pub fn read_text(path: &Path) -> Result<String, Failure> {
    static STDIN_IS_READ: AtomicBool = AtomicBool::new(false);
    let mut bytes = Vec::new();
    let read = if path.as_os_str() != "-" {
        // Opening a named pipe waits for its writer.
        INPUT.watch(|| std::fs::File::open(path)).and_then(|file| Watched(file).read_to_end(&mut bytes))
    } else if STDIN_IS_READ.swap(true, Relaxed) {
        return Err(Failure::usage("two inputs cannot both come from standard input: name a file for one"));
    } else {
        Watched(std::io::stdin()).read_to_end(&mut bytes)
    };
    read.map_err(|error| Failure::in_file(path, error))?;
    format::decode(bytes).map_err(|error| Failure::in_file(path, error))
}

pub fn write_file(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let written = std::fs::File::create(path)
        .map(io::BufWriter::new)
        .and_then(|mut file| write(&mut file).and_then(|()| file.flush()));
    written.map_err(|error| Failure::in_file(path, error))
}
