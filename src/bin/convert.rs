fn main() -> std::process::ExitCode {
    arcwise_converter::main()
}
