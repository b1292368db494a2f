//! The `rowsub` command.

fn main() -> std::process::ExitCode {
    rowsub::run_command_line()
}
