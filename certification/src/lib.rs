//! The `certify` program.

/// Runs `certify` on the arguments of the process.
pub fn main() -> std::process::ExitCode {
    std::process::ExitCode::FAILURE
}
