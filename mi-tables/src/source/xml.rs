//! A quick look at the XML inside a workbook.

use std::io::{BufReader, Read};

use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};

/// The start of each element, up to any damage. Loading the workbook stops there too, and says why.
pub(super) fn elements(text: impl Read) -> impl Iterator<Item = BytesStart<'static>> {
    let (mut xml, mut buffer) = (quick_xml::Reader::from_reader(BufReader::new(text)), Vec::new());
    xml.config_mut().check_end_names = false;
    std::iter::from_fn(move || {
        loop {
            buffer.clear();
            match xml.read_event_into(&mut buffer).ok()? {
                Event::Start(element) | Event::Empty(element) => return Some(element.into_owned()),
                Event::Eof => return None,
                _ => {}
            }
        }
    })
}

pub(super) fn attribute(element: &BytesStart<'_>, name: &str) -> Option<String> {
    let found = element.try_get_attribute(name).ok()??;
    Some(found.normalized_value(XmlVersion::Implicit1_0).ok()?.into_owned())
}

/// The count in an attribute such as `table:number-rows-repeated`.
pub(super) fn repeats(element: &BytesStart<'_>, name: &str) -> u64 {
    let count = element.try_get_attribute(name).ok().flatten();
    count.and_then(|count| count.value.parse().ok()).unwrap_or(1)
}
