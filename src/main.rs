#[global_allocator]
static ALLOCATOR: locdom::Allocator = locdom::Allocator;

fn main() -> std::process::ExitCode {
    locdom::run_command_line()
}
