//! What release 0.1.0 offered keeps working. Add to these tests; a change to them breaks a promise.

mod client;

use std::path::Path;
use std::process::Command;

/// Each command's lines, of which the first is the command itself.
fn sections(transcript: &str) -> Vec<&str> {
    transcript.split("\n$ ").collect()
}

#[test]
fn every_command_line_of_the_first_release_prints_what_it_did() {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/compatibility/commands.sh");
    let programs = Path::new(env!("CARGO_BIN_EXE_solver")).parent().unwrap();
    let output = Command::new("bash").arg(script).arg(programs).output().unwrap();
    let transcript = String::from_utf8(output.stdout).unwrap();
    let (then, now) = (sections(include_str!("commands.txt")), sections(&transcript));
    assert_eq!(then.len(), now.len(), "{}", String::from_utf8_lossy(&output.stderr));
    for (then, now) in then.into_iter().zip(now) {
        // New lines and keys may come between the old ones.
        let mut lines = now.lines();
        assert!(then.lines().all(|old| lines.any(|line| line == old)), "it was:\n{then}\n\nit is:\n{now}");
    }
}
