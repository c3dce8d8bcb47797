//! Ending without a partial file when the process is told to stop.

use crate::io;

const INTERRUPTED: i32 = 130;

/// Makes Ctrl-C, SIGTERM and a closed terminal remove every unfinished file.
pub(super) fn install() {
    around_handler(|| {
        // Without a handler the signal still ends the program, and earlier files are still intact.
        let _ = ctrlc::set_handler(|| {
            let _no_more_files = io::discard_unfinished();
            std::process::exit(INTERRUPTED);
        });
    });
}

/// Keeps `nohup` working, and makes a limit on file size an error like any full disk.
#[cfg(unix)]
#[expect(unsafe_code, reason = "the standard library cannot ignore a signal")]
fn around_handler(set_handler: impl FnOnce()) {
    // SAFETY: to ignore a signal installs no code and touches none of the program's memory.
    let ignore = |signal| unsafe { libc::signal(signal, libc::SIG_IGN) };
    let outlives_terminal = ignore(libc::SIGHUP) == libc::SIG_IGN;
    set_handler();
    if outlives_terminal {
        ignore(libc::SIGHUP);
    }
    ignore(libc::SIGXFSZ);
}

#[cfg(not(unix))]
fn around_handler(set_handler: impl FnOnce()) {
    set_handler();
}
