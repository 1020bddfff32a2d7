//! The `regexam` command.

fn main() -> std::process::ExitCode {
    regexam::Cli::default().main()
}
