//! Markdown tables and pages.

/// A table whose first column is set left and the others right.
pub fn table(header: &[impl AsRef<str>], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let line = |cells: Vec<&str>| format!("| {} |", cells.join(" | "));
    let rule = (0..header.len()).map(|column| if column == 0 { "---" } else { "---:" });
    let mut lines = vec![line(header.iter().map(AsRef::as_ref).collect()), line(rule.collect())];
    lines.extend(rows.into_iter().map(|row| line(row.iter().map(String::as_str).collect())));
    lines.join("\n")
}

/// Headings, paragraphs and tables, with a blank line between them.
pub fn page(blocks: &[impl AsRef<str>]) -> String {
    blocks.iter().map(AsRef::as_ref).collect::<Vec<_>>().join("\n\n") + "\n"
}
