//! The `solver` program.

/// Runs `solver` on the arguments of the process.
pub fn main() -> std::process::ExitCode {
    std::process::ExitCode::FAILURE
}
