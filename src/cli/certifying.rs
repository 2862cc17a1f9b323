//! `--proof`: a thread beside the solver writes the certificate, which gets its names only once it is whole.

use super::failure::{Exit, Failure};
use crate::model::Instance;
use crate::proof::{self, Goal};
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

/// The proof comes last, so that a folder with a proof has its claims.
const FILES: [&str; 2] = ["claims", "proof.pbp"];
/// Once told to stop, the thread has this long to conclude. After that the certificate says nothing.
const PATIENCE: Duration = Duration::from_secs(2);

#[derive(Clone)]
pub struct Folder(PathBuf);

impl Folder {
    /// Removes an old certificate, which would otherwise pass for this run's.
    pub fn prepare(path: &Path) -> Result<Folder, Failure> {
        fs::create_dir_all(path).map_err(|error| Failure::in_file(path, error))?;
        for file in FILES.map(|name| path.join(name)).iter().rev() {
            match fs::remove_file(file) {
                Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(Failure::in_file(file, error)),
                _ => {}
            }
        }
        Ok(Folder(path.into()))
    }

    fn drafts(&self) -> [PathBuf; 2] {
        FILES.map(|name| self.0.join(format!("{name}.unfinished")))
    }

    fn draft<T>(&self, write: impl FnOnce(&mut dyn Write, &mut dyn Write) -> io::Result<T>) -> io::Result<T> {
        let [claims, proof] = self.drafts().map(|path| File::create(path).map(BufWriter::new));
        write(&mut claims?, &mut proof?)
    }

    pub fn certify(&self, instance: &Instance, goal: &Goal) -> io::Result<usize> {
        self.draft(|claims, proof| proof::certify(instance, goal, claims, proof))
    }

    fn discard(&self) {
        for draft in self.drafts() {
            let _ = fs::remove_file(draft);
        }
    }

    fn publish(&self) -> io::Result<()> {
        self.drafts().into_iter().zip(FILES).try_for_each(|(draft, name)| fs::rename(draft, self.0.join(name)))
    }
}

pub struct Certifier {
    pub folder: Folder,
    /// It gives the bound, or `None` if there is nothing to certify.
    pub thread: JoinHandle<Option<io::Result<usize>>>,
}

impl Certifier {
    /// The thread must have been told to stop. Gives the certified bound, if there is one.
    pub fn finish(self, instance: &Instance) -> Result<Option<usize>, Failure> {
        let Certifier { folder, thread } = self;
        let since = Instant::now();
        while !thread.is_finished() && since.elapsed() < PATIENCE {
            std::thread::sleep(Duration::from_millis(2));
        }
        let written = if thread.is_finished() {
            thread.join().expect("a panic ends the process")
        } else {
            log::warn!("the proof could not be concluded in time, so the certificate says nothing");
            // The thread may go on writing to the files that it has open.
            folder.discard();
            Some(folder.draft(|claims, proof| proof::certify_nothing(instance, claims, proof)).map(|()| 0))
        };
        written.map(|bound| bound.and_then(|bound| folder.publish().map(|()| bound))).transpose().map_err(|error| {
            folder.discard();
            Failure::new(Exit::Unanswered, format!("cannot write the certificate in {}: {error}", folder.0.display()))
        })
    }
}
