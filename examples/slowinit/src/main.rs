//! The `slowinit` command.

fn main() -> std::process::ExitCode {
    gosift::single_checker(slowinit::analyzer())
}
