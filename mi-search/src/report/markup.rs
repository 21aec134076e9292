//! Keeps users' text text within a page.

use super::text;

/// Text for an element or a quoted attribute, without control codes.
pub(super) fn escape(text: &str) -> String {
    markup_escaped(&text::plain(text))
}

pub(super) fn markup_escaped(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace('\'', "&#39;")
}
