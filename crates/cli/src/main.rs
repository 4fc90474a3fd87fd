//! The `quadrille` command.
#![forbid(unsafe_code)]

#[global_allocator]
static ALLOCATOR: quadrille_cli::ExitsWhenFull = quadrille_cli::ExitsWhenFull;

fn main() -> std::process::ExitCode {
    quadrille_cli::main()
}
