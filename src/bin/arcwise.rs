use std::env;

use arcwise_solver::program::Answering;

#[global_allocator]
static ALLOCATOR: Answering = Answering;

fn main() -> std::process::ExitCode {
    let executable = env::current_exe().map_or_else(|_| env::args_os().next().unwrap_or_default(), Into::into);
    arcwise::main(&[executable], env::args_os().skip(1).collect())
}
