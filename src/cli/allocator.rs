//! mimalloc, with a way out when the system refuses memory.
//!
//! Rust aborts when an allocation fails, which would lose the best answer. A solving thread parks here instead,
//! and the supervisor prints that answer with memory that was held back for the purpose.

use mimalloc::MiMalloc;
use std::alloc::{GlobalAlloc, Layout};
use std::cell::Cell;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;

static IS_SUPERVISED: AtomicBool = AtomicBool::new(false);
static HAS_RUN_OUT: AtomicBool = AtomicBool::new(false);

thread_local! {
    static IS_SUPERVISOR: Cell<bool> = const { Cell::new(false) };
}

/// From now on, other threads park when memory runs out, and this one must watch [`has_run_out`].
pub fn supervise_from_this_thread() {
    IS_SUPERVISOR.set(true);
    IS_SUPERVISED.store(true, SeqCst);
    // CaDiCaL allocates for itself, and aborts when that fails.
    // SAFETY: on a solving thread the handler only stores a flag and sleeps.
    let _ = unsafe {
        signal_hook::low_level::register(signal_hook::consts::SIGABRT, || {
            if !IS_SUPERVISOR.get() {
                run_out()
            }
        })
    };
}

pub fn has_run_out() -> bool {
    HAS_RUN_OUT.load(SeqCst)
}

/// The allocator of the `locdom` binary.
pub struct Allocator;

#[inline]
fn checked(memory: *mut u8) -> *mut u8 {
    if memory.is_null() {
        run_out();
    }
    memory
}

#[cold]
fn run_out() -> ! {
    if IS_SUPERVISOR.get() || !IS_SUPERVISED.load(SeqCst) {
        let _ = std::io::Write::write_all(&mut std::io::stderr(), b"locdom: out of memory\n");
        std::process::exit(super::failure::Exit::Unanswered as i32);
    }
    HAS_RUN_OUT.store(true, SeqCst);
    loop {
        std::thread::sleep(std::time::Duration::from_secs(60));
    }
}

// SAFETY: every call goes to mimalloc unchanged, and its result comes back unchanged or not at all.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        checked(unsafe { MiMalloc.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        checked(unsafe { MiMalloc.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        checked(unsafe { MiMalloc.realloc(memory, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: the caller keeps the same contract.
        unsafe { MiMalloc.dealloc(memory, layout) }
    }
}
