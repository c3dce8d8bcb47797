//! The `hyperfold` program.

fn main() -> std::process::ExitCode {
    hyperfold::cli::main()
}
