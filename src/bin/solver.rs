fn main() -> std::process::ExitCode {
    arcwise_solver::main()
}
