//! Keeps users' names and labels text within SQL.

/// A name in double quotes, inside which nothing but a double quote has a meaning.
pub(super) fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

/// Text in single quotes, inside which nothing but a single quote has a meaning.
pub(super) fn literal(text: &str) -> String {
    format!("'{}'", text.replace('\'', "''"))
}
