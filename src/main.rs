//! The `polycert` command.

fn main() -> std::process::ExitCode {
    polycert::cli::main()
}
