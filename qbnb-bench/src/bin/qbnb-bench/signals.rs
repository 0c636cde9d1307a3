//! Turns Ctrl-C, and the signals of batch schedulers, into a stop with valid bounds.

use std::ffi::c_int;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Duration;
use std::{io, thread};

use qbnb_core::Cancellation;
use signal_hook::{consts, flag};

use crate::failure::Failure;

/// `mpirun` passes SIGUSR1 on to the ranks and waits, whereas after SIGTERM it soon kills them.
const SIGNALS: &[c_int] = &[
    consts::SIGINT,
    consts::SIGTERM,
    #[cfg(unix)]
    consts::SIGUSR1,
];

/// `timeout` and schedulers signal both a process and its group. Two signals this close are one.
const ECHO: Duration = Duration::from_millis(100);

/// The one switch that the first signal throws. A second signal ends the program at once.
pub fn watch() -> Result<Cancellation, Failure> {
    static SWITCH: OnceLock<io::Result<Cancellation>> = OnceLock::new();
    let switch = SWITCH.get_or_init(install).as_ref().cloned();
    switch.map_err(|cause| Failure::other(format_args!("cannot watch for signals: {cause}")))
}

fn install() -> io::Result<Cancellation> {
    let [is_cancelled, is_fatal] = [(); 2].map(|()| Arc::new(AtomicBool::new(false)));
    for &signal in SIGNALS {
        flag::register_conditional_default(signal, Arc::clone(&is_fatal))?;
        flag::register(signal, Arc::clone(&is_cancelled))?;
    }
    let cancellation = Cancellation::from(is_cancelled);
    let watched = cancellation.clone();
    thread::Builder::new().spawn(move || {
        while !watched.is_cancelled() {
            thread::sleep(ECHO);
        }
        thread::sleep(ECHO);
        is_fatal.store(true, Ordering::Relaxed);
    })?;
    Ok(cancellation)
}
