fn main() -> std::process::ExitCode {
    arcwise_certification::main()
}
