//! The whole regexam command line, on the faulty engine: `cargo run --release -- run --time 5s`.

fn main() -> std::process::ExitCode {
    regexam::Cli::default().engine("tiny", || tiny_engine::Tiny::FAULTY).main()
}
