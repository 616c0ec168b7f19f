use arcwise_solver::program::Answering;

#[global_allocator]
static ALLOCATOR: Answering = Answering;

fn main() -> std::process::ExitCode {
    arcwise_solver::main()
}
