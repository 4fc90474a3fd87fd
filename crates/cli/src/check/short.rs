//! `--format short`: one line for each diagnostic, as editors and CI expect of a compiler.

use quadrille_glsl::{Diagnostic, Diagnostics, Severity};

use super::{Checked, file_of};

pub fn lines(list: &Diagnostics, files: &[Checked]) -> String {
    let of_diagnostic = |diagnostic: &Diagnostic| {
        let label = diagnostic.labels.first();
        let place = label.map(|label| {
            let at = list.position(label);
            (list.included_file(label).unwrap_or(file_of(files, at.stage)), at.line, at.column)
        });
        let details = label.map(|label| label.message.as_str()).filter(|message| !message.is_empty());
        let message =
            std::iter::once(diagnostic.message.as_str()).chain(details).collect::<Vec<_>>().join(": ");
        line(place.unwrap_or((&files[0].name, 1, 1)), diagnostic.severity, &message)
    };
    list.iter().map(of_diagnostic).collect()
}

/// An error that has no place is put at the start of its file.
pub fn whole_file(name: &str, error: &anyhow::Error) -> String {
    line((name, 1, 1), Severity::Error, &format!("{error:#}"))
}

fn line((file, line, column): (&str, u32, u32), severity: Severity, message: &str) -> String {
    // The wrapper's lines are numbered 0, which no editor can show.
    format!("{file}:{}:{column}: {severity}: {message}", line.max(1)).replace(char::is_control, " ") + "\n"
}
